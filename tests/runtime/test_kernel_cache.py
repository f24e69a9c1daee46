import importlib
import sys

import numba
import pytest

from divpath.runtime import compiled

SOURCES = {
    "cached_kernel": """
import cached_steps
from divpath.runtime.compiled import kernel

@kernel
def answer(pair):
    return cached_steps.step(pair.first)
""",
    "cached_steps": """
from cached_sizes import PART, SIZE
from divpath.runtime.compiled import subroutine

@subroutine
def step(value):
    return value + SIZE + len("abcdef"[PART]) - 2 + (value in {5, 6})
""",
    "cached_sizes": """
from collections import namedtuple
SIZE, UNUSED = 10, 0
PART = slice(0, 2)
Pair = namedtuple("Pair", "first second")
""",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Edit the sources and import them afresh. Gives the answer, and whether it was compiled."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiled, "tier", compiled.Tier("always"))

    def run(old="", new=""):
        for name, text in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        kernel = importlib.import_module("cached_kernel").answer
        answer = kernel(sys.modules["cached_sizes"].Pair(1, 2))
        return answer, bool(kernel._compiled.stats.cache_misses)

    assert run() == (11, True)
    return run


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("value + SIZE", "value - SIZE", (-9, True)),
        ("10, 0", "20, 0", (21, True)),
        ("first second", "second first", (12, True)),
        ("slice(0, 2)", "slice(0, 3)", (12, True)),
        ("{5, 6}", "{1, 6}", (12, True)),
        ("10, 0", "10, 5", (11, False)),
        ("\n@", "\n\n\n@", (11, False)),
    ],
)
@pytest.mark.slow
def test_a_kernel_is_recompiled_just_when_what_it_reaches_changes(run, old, new, expected):
    assert run(old, new) == expected


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40])
@pytest.mark.slow
def test_a_damaged_file_is_replaced(run, tmp_path, suffix, kept):
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [run(), run()] == [(11, True), (11, False)]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.slow
def test_a_file_that_cannot_be_written_is_done_without(run, tmp_path, suffix):
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.unlink()
    file.mkdir()
    assert run() == (11, True)


@pytest.mark.slow
def test_old_code_under_a_new_index_is_not_run(run, tmp_path):
    (file,) = tmp_path.rglob("*.nbc")
    old = file.read_bytes()
    run("10, 0", "20, 0")
    file.write_bytes(old)
    assert run("10, 0", "20, 0") == (21, True)
