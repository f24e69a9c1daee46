"""Files as bytes, text and JSON, within the limits; and replacing one atomically."""

import json
import os
import stat
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from divpath.core import limits
from divpath.core.errors import InputError, printable, quoted, suggestion
from divpath.io import examples
from divpath.io.options import PathLike as PathLike
from divpath.runtime import progress

if TYPE_CHECKING:
    from bs4.dammit import UnicodeDammit

STRIDE = 4096  # lines or objects between reports of progress
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
LEGACY = ("windows-1252", "latin-1")  # the second takes the five bytes that the first lacks


class File:
    """The content of one input file, unpacked if it is gzipped, and the warnings about it."""

    def __init__(self, path: PathLike) -> None:
        self.part: str | None = None  # the sheet in "plan.xlsx#Services"
        whole, mark, part = str(path).partition("#")
        if mark and not os.path.lexists(path) and (os.path.isfile(whole) or _is_example(whole)):
            path = whole
            self.part = part
        self.path = Path(path)
        if _is_example(path):
            self.path = examples.path_of(str(path).removeprefix(examples.PREFIX))
        self.data = _content(self.path)
        self.is_zip = self.data.startswith(b"PK\x03\x04")
        self.is_workbook = self.is_zip or self.data.startswith(OLD_WORKBOOK)
        self.warnings: list[str] = []
        name = Path(self.path.stem) if self.path.suffix.lower() == ".gz" else self.path
        self.stem = name.stem.encode(errors="replace").decode()
        self.suffix = name.suffix.lower()

    @cached_property
    def _decoded(self) -> "UnicodeDammit":
        """The text, by its byte-order mark or else in the first encoding of the list that fits."""
        from bs4.dammit import UnicodeDammit

        return UnicodeDammit(self.data, user_encodings=["utf-8", self._xml_encoding, *LEGACY])

    @property
    def _xml_encoding(self) -> str:
        """The encoding that an XML declaration names."""
        from bs4.dammit import EncodingDetector

        return EncodingDetector.find_declared_encoding(self.data) or "utf-8"

    @cached_property
    def head(self) -> str:
        """The start of the text, good enough to tell the format by. A workbook has none."""
        if self.is_workbook:
            return ""
        return (self._decoded.unicode_markup or "")[:65536].lstrip("\ufeff")

    @cached_property
    def text(self) -> str:
        """The text, with its lines ended by line feeds."""
        text = self._decoded.unicode_markup or ""
        zero = text.find("\0")
        if zero >= 0:
            line = text.count("\n", 0, zero) + 1
            raise InputError(
                f"line {line}: there is a zero byte. Is this a text file, and whole? "
                "If it is in UTF-16, save it as UTF-8."
            )
        encoding = self._decoded.original_encoding
        if encoding in LEGACY and encoding != self._xml_encoding:
            self.warnings.append(self._legacy_warning(text))
        text = text.lstrip("\ufeff").rstrip("\x1a")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _legacy_warning(self, text: str) -> str:
        """Show the first letter that is not UTF-8. Refuse a file that is partly UTF-8."""
        as_utf8 = self.data.decode("utf-8", "replace")
        first = as_utf8.index("\ufffd")
        line = as_utf8.count("\n", 0, first) + 1
        beyond_ascii = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
        if beyond_ascii >= 2 * as_utf8.count("\ufffd"):
            # One name could come out spelt in two ways, and become two nodes or risks.
            raise InputError(
                f"line {line}: the text here is not UTF-8, though other parts are. "
                "Save all of it as UTF-8."
            )
        return (
            f"{self.path.name} is not UTF-8 (line {line}), so it was read as Windows-1252: "
            f"{quoted(text[max(0, first - 15) : first + 15])}. "
            "If that looks wrong, save it as UTF-8."
        )

    def release(self) -> None:
        """Let go of the content, once it has been parsed."""
        self.data = b""
        for name in ("text", "_decoded"):
            vars(self).pop(name, None)

    def lines(self, comment: str | tuple[str, ...] = "#") -> Iterator[tuple[int, str]]:
        """Yield the numbered lines, trimmed, other than empty ones and comments."""
        lines = self.text.split("\n")
        with self.progress() as advance:
            for number, line in enumerate(map(str.strip, lines), 1):
                if number % STRIDE == 0:
                    advance(number / len(lines))
                if line and not line.startswith(comment):
                    yield number, line

    def progress(self) -> AbstractContextManager[Callable[[float], None]]:
        """Reading as a task, which shows how far it is and stops at the command's deadline."""
        return progress.task(f"Reading {printable(self.path.name)}")

    def json(self) -> Any:
        """Return the text parsed as JSON. An object that repeats a key is refused."""
        text = self.text
        objects = text.count("{")
        counter = count(1)

        def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
            done = next(counter)
            if done % STRIDE == 0:
                advance(done / objects)
            return _without_repeats(pairs)

        try:
            with self.progress() as advance:
                return json.loads(text, object_pairs_hook=build)
        except json.JSONDecodeError as error:
            fault = f"line {error.lineno}: not valid JSON at column {error.colno} ({error.msg})."
            raise InputError(" ".join([fault, *self.warnings])) from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply.") from None
        except InputError:
            raise
        except ValueError:
            raise InputError("the JSON holds a number with too many digits.") from None


def _is_example(path: PathLike) -> bool:
    return str(path).startswith(examples.PREFIX)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"one object has the key {quoted(key)} twice. Keep one.")
    return found


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            limits.require_within(limits.FILE_BYTES, size, "bytes")
            data = stream.read() if size else stream.read(limits.FILE_BYTES + 1)  # a pipe has none
        if data.startswith(b"\x1f\x8b"):
            import gzip
            from io import BytesIO

            data = gzip.GzipFile(fileobj=BytesIO(data)).read(limits.FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        hint = ""
        with suppress(OSError):
            hint = suggestion(path.name, os.listdir(path.parent))
        raise InputError(f"there is no such file.{hint}") from None
    except (OSError, ValueError, EOFError, zlib.error) as error:
        raise InputError(f"it cannot be read: {_reason(error)}.") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"it holds more than the limit of {limits.FILE_BYTES:,} bytes.")
    if not data or data.isspace():
        raise InputError("the file is empty.")
    return data


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of the source before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        name = str(source) if str(source).isprintable() else quoted(source)
        joint = "," if str(error).startswith("line ") else ":"
        raise InputError(f"{name}{joint} {error}") from None


def read_json(path: PathLike) -> Any:
    """Return the value in a JSON file."""
    with naming(path):
        return File(path).json()


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path, with the same suffix, that replaces ``path`` if all goes well."""
    temporary = None
    try:
        target = Path(path)
        if target.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if target.exists() and not target.is_file():  # a pipe or device cannot be replaced
            yield target
            return
        target = Path(os.path.realpath(target))
        temporary = target.with_name(f".divpath-{os.urandom(6).hex()}{Path(path).suffix}")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {_reason(error)}.") from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()
