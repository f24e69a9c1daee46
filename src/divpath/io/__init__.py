"""Networks from and to files: one module a format. ``docs/formats.md`` describes them."""

from divpath.io.reading import read
from divpath.io.writing import dumps, write

__all__ = ["dumps", "read", "write"]
