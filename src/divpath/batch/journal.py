"""A study's rows in a CSV or JSON Lines file that survives being killed at any moment.

Every record starts with its task's number and ends with the study's stamp, which is a digest of its
settings. So a record that was cut short can be recognised, and so can the file of another study.
"""

import codecs
import csv
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from typing import Any

from divpath.core.errors import InputError
from divpath.io.building.cells import name_in, text_cell
from divpath.io.files import PathLike, replacing

Row = dict[str, Any]
Columns = Mapping[str, type]


class Journal:
    """The rows of a study by task number. It starts with the rows in the file, if there is one."""

    def __init__(self, path: PathLike | None, stamp: str, columns: Columns) -> None:
        self.path = None if path is None else Path(path)
        self.stamp = stamp
        self.columns = {"task": int, **columns}
        self.rows: dict[int, Row] = {}
        suffix = ".jsonl" if self.path is None else self.path.suffix.lower()
        if suffix not in FORMS:
            raise InputError(
                f"{path}: the name does not tell the format. End it in .csv or .jsonl."
            )
        self.form = FORMS[suffix]({**self.columns, "study": str})
        if self.path is not None:
            with _as_input_error(self.path, "read"):
                if self.path.is_file():
                    # This decoder holds back a last character that was cut short.
                    decoder = codecs.getincrementaldecoder("utf-8-sig")("replace")
                    self._load(decoder.decode(self.path.read_bytes()))

    def _load(self, text: str) -> None:
        advice = "Give another file name, or delete this file to start afresh."
        try:
            records = list(self.form.records(text))
            if any(type(record["task"]) is not int for record in records):
                raise ValueError
        except (ValueError, csv.Error, RecursionError):
            raise InputError(
                f"{self.path} holds something other than the rows of this study. {advice}"
            ) from None
        for record in records:
            # It may lack a column that a later release has added.
            if record.pop("study") != self.stamp or not record.keys() <= self.columns.keys():
                raise InputError(
                    f"{self.path} holds the rows of a study with other input or options. {advice}"
                )
            self.rows[record["task"]] = {key: record.get(key) for key in self.columns}

    @contextmanager
    def appending(self) -> Iterator[Callable[[int, Row], None]]:
        """Yield the function that adds a row. At the end the file is put in order."""
        if self.path is None:
            yield self._keep
            return
        path = self.path
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError(f"{path} is not an ordinary file, so it could not be resumed from.")
        self._rewrite(path)  # drops an unfinished last record
        with _as_input_error(path, "written"):
            stream = path.open("ab", buffering=0)

        def add(number: int, row: Row) -> None:
            self._keep(number, row)
            with _as_input_error(path, "written"):
                stream.write(self._line(number).encode(errors="backslashreplace"))

        with stream:
            yield add
        self._rewrite(path)

    def _keep(self, number: int, row: Row) -> None:
        unknown = row.keys() - self.columns.keys()
        if unknown:
            raise KeyError(f"the study has no columns {sorted(unknown)}")
        # As it would be read back, so that a resumed study gives the very same rows.
        plain = json.loads(json.dumps({**row, "task": number}))
        self.rows[number] = {
            key: None if plain.get(key) == "" else plain.get(key) for key in self.columns
        }

    def _line(self, number: int) -> str:
        return self.form.line(self.rows[number] | {"study": self.stamp})

    def _rewrite(self, path: Path) -> None:
        text = "".join([self.form.header, *map(self._line, sorted(self.rows))])
        with replacing(path) as temporary:
            temporary.write_bytes(spreadsheet_bytes(text))


def spreadsheet_bytes(text: str) -> bytes:
    """Return the text in UTF-8, with the byte order mark without which Excel would misread it."""
    content = text.encode(errors="backslashreplace")
    return content if content.isascii() else codecs.BOM_UTF8 + content


class _JsonLines:
    """Records as JSON Lines."""

    header = ""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns

    def line(self, record: Row) -> str:
        return json.dumps(record) + "\n"

    def records(self, text: str) -> Iterator[Row]:
        """Yield the complete records.

        Raises `ValueError` unless the text after the last of them is the start of another.
        """
        *lines, unfinished = text.split("\n")
        # A record that was cut short must begin as every record does.
        if not '{"task": '.startswith(unfinished.rstrip("\0")[:9]):
            raise ValueError
        for record in map(json.loads, lines):
            if not isinstance(record, dict) or not {"task", "study"} <= record.keys():
                raise ValueError
            yield record


class _Csv(_JsonLines):
    """Records as CSV, with JSON in the cells that are not text."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.header = ",".join(columns) + "\r\n"

    def line(self, record: Row) -> str:
        text = StringIO()
        csv.writer(text).writerow(_cell(record[key], kind) for key, kind in self.columns.items())
        return text.getvalue()

    def records(self, text: str) -> Iterator[Row]:
        csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
        if self.header.startswith(text):
            return
        header, *rows = csv.reader(StringIO(text, newline=""))
        if header[:1] + header[-1:] != ["task", "study"]:
            raise ValueError
        if rows and (not text.endswith("\n") or len(rows[-1]) < len(header)):
            rows.pop()
        for cells in rows:
            pairs = zip(header, cells, strict=True)
            yield {key: _value(cell, self.columns.get(key, str)) for key, cell in pairs}


FORMS = {".csv": _Csv, ".jsonl": _JsonLines}


def _cell(value: Any, kind: type) -> str:
    if value is None:
        return ""
    return text_cell(value) if kind is str else json.dumps(value, ensure_ascii=False)


def _value(cell: str, kind: type) -> Any:
    if not cell:
        return None
    return name_in(cell) if kind is str else json.loads(cell)


@contextmanager
def _as_input_error(path: Path, done: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be {done}: {error.strerror or error}.") from None
