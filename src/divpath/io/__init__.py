"""Reading and writing networks. ``docs/formats.md`` describes the formats."""

from divpath.io.reading import read
from divpath.io.writing import dumps, write

__all__ = ["dumps", "read", "write"]
