"""Numba's cache of compiled kernels, kept fresh and never fatal.

Numba stamps a kernel with its own file alone, although the subroutines and constants that it takes
from other files are compiled into it. Here the stamp is a digest of just what the kernel reaches,
so an edit to any of that recompiles it, and no other edit does.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile


class KernelCache(FunctionCache):  # type: ignore[misc]
    """One kernel's cache. A file that cannot be read or written only costs a compilation."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        if not (hasattr(self, "_cache_file") and hasattr(FunctionCache, "_index_key")):
            raise AttributeError("Numba would not use our stamps, and so might run stale code")
        name = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        python = self._impl.filename_base.rpartition(".")[2]
        self._cache_file = _Files(self.cache_path, f"{name}.{python}", stamp(function))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError, AttributeError):
            self.flush()

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Add the field names of named tuples to the cache key.

        Numba identifies a named tuple by its class and types, so it would miss a swap of two
        fields.
        """
        argument_types = getattr(signature, "args", signature)
        return super()._index_key(signature, codegen), _fields(argument_types)


class _Files(IndexDataCacheFile):  # type: ignore[misc]
    """Cache files that store their own key, since the index is written first and may be stale."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._source_stamp, key, data))

    def load(self, key: Any) -> Any:
        held = super().load(key)
        return held[2] if held and held[:2] == (self._source_stamp, key) else None


def stamp(function: Any) -> str:
    """Return a digest of a function's code, and of the functions and constants that it reaches."""
    return hashlib.sha256(repr(list(_parts(function, (), set()))).encode()).hexdigest()


def _parts(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[object]:
    """Yield everything about a value that affects the compiled code.

    Of a module, only the attributes among ``names`` count.
    """
    value = getattr(value, "__wrapped__", value) if callable(value) else value
    if isinstance(value, FunctionType | ModuleType):
        home = value.__name__ if isinstance(value, ModuleType) else value.__module__
        yield home, value.__name__
        if (value, names) in seen or str(home).partition(".")[0] in ("numpy", "numba", "math"):
            return
        seen.add((value, names))
        scope = vars(value)
        held = ()
        if isinstance(value, FunctionType):
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            scope, names = value.__globals__, _names(value.__code__)
            held = value.__code__, value.__defaults__, value.__kwdefaults__, cells  # type: ignore[assignment]
        yield from _parts((*held, *(scope[name] for name in names if name in scope)), names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_exceptiontable
        yield from _parts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for member in value:
            yield from _parts(member, names, seen)
    elif isinstance(value, type):
        members = getattr(value, "__members__", None)  # of an enumeration
        yield value.__qualname__, getattr(value, "_fields", None), members
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, frozenset | set):  # their order differs from process to process
        yield sorted(repr(list(_parts(member, names, seen))) for member in value)
    else:  # a constant of any other kind; an object's address would differ in every process
        yield re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def _names(code: CodeType) -> tuple[str, ...]:
    """Return the global and attribute names that some code uses, with those of nested code."""
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return code.co_names + tuple(name for names in inner for name in names)


def _fields(types: Any) -> tuple[Any, ...]:
    """Return the field names of the named tuples among these Numba types, at any depth."""
    return tuple((getattr(t, "fields", ()), _fields(getattr(t, "types", ()))) for t in types)
