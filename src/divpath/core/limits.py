"""The largest inputs that divpath reads, which are far above real use. See ``docs/formats.md``."""

from divpath.core.errors import InputError

FILE_BYTES = 2**30  # after unpacking, for a compressed file or a workbook
NODES = 30_000_000
LINKS = 100_000_000
CELLS = 100_000_000  # in one sheet of a workbook
NESTING = 100  # levels of brackets or elements
MAGNITUDE = 1e100  # of a length or coordinate, so that sums and squares stay finite


def require_within(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}.")
