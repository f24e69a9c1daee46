import math

import numpy as np
import pytest

import divpath
from divpath.core.ids import Ids
from divpath.hazards import with_disks
from divpath.runtime import compiled
from divpath.runtime.deadline import Deadline


def total(values):
    return values.sum()


@pytest.fixture
def kernel(monkeypatch, tmp_path):
    """A kernel that no cache holds, in a process that has not chosen to compile."""
    import numba

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "tier", compiled.Tier("auto"))
    return compiled.kernel(total)


def ran_compiled(kernel, size):
    """Numba returns Python's integers, and NumPy its own."""
    answer = kernel(np.ones(size, np.int64))
    assert answer == size
    return type(answer) is int


def test_small_inputs_are_interpreted_until_a_large_one_comes(kernel):
    sizes = [5, compiled.LARGE_INPUT + 1, 5]
    assert [ran_compiled(kernel, size) for size in sizes] == [False, True, True]


def test_only_a_hot_kernel_is_compiled_and_each_compilation_raises_the_bar(kernel):
    compiled.tier.loaded = True
    assert not ran_compiled(kernel, 5)
    kernel.interpreted_seconds, compiled.tier.compiling_seconds = 1, 100
    assert not ran_compiled(kernel, 5)
    compiled.tier.compiling_seconds = 0
    assert ran_compiled(kernel, 5)
    assert compiled.tier.compiling_seconds > 0
    assert ran_compiled(compiled.kernel(total), 5)  # what is cached need not be hot


@pytest.mark.parametrize(("in_kernels", "loads"), [(0.6, False), (6, True)])
def test_numba_is_loaded_only_if_that_wins_its_time_back(kernel, monkeypatch, in_kernels, loads):
    monkeypatch.setattr(Deadline, "elapsed", 7)
    with compiled.mindful_of(Deadline(10)):
        compiled.tier.interpreted_seconds = compiled._call.spent[kernel] = in_kernels
        assert compiled.tier.loads(()) == loads


def test_the_room_for_labels_does_not_make_a_question_large(kernel, monkeypatch):
    monkeypatch.setattr(compiled, "INTERPRETED_SECONDS", math.inf)
    ends = "Hamburg", "Muenchen"
    net = with_disks(divpath.read("topohub:sndlib/germany50"), 30, protect=ends)
    assert divpath.k_paths(net, *ends, limits={"length": 700}).status in ("optimal", "infeasible")
    assert not compiled.tier.loaded


@pytest.mark.parametrize("member", ["_impl", "_cache_file"])
def test_it_runs_uncached_if_numba_renames_a_private_member(kernel, monkeypatch, tmp_path, member):
    from numba.core.caching import Cache

    def renamed(self, function, start=Cache.__init__):
        start(self, function)
        delattr(self, member)

    monkeypatch.setattr(Cache, "__init__", renamed)
    assert ran_compiled(kernel, compiled.HUGE_INPUT + 1)
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.parametrize("seconds", [0, compiled.TO_COMPILE])
def test_a_short_time_limit_is_not_spent_compiling(kernel, seconds):
    with compiled.mindful_of(Deadline(seconds)):
        assert not ran_compiled(kernel, compiled.LARGE_INPUT + 1)
    assert ran_compiled(kernel, compiled.LARGE_INPUT + 1)


def test_a_huge_input_is_compiled_whatever_the_time(kernel):
    with compiled.mindful_of(Deadline(0)):
        assert ran_compiled(kernel, compiled.HUGE_INPUT + 1)


def test_it_runs_where_no_cache_can_be_written(kernel, monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert ran_compiled(kernel, compiled.LARGE_INPUT + 1)


def test_numerals_are_the_same_ids_before_and_after_they_are_stored():
    ids = Ids(range(5, 8))
    for _ in range(4):
        assert ids.take(np.array([2, 0])) == ["7", "5"]
        assert ids.positions(["6", "7"]).tolist() == [1, 2]
        assert ids.positions(["06", " 6", "6.0", "8", "6"]).tolist() == [-1, -1, -1, -1, 1]


def test_numba_is_not_loaded_between_questions_for_the_time_spent_in_them(monkeypatch):
    monkeypatch.setattr(compiled, "_call", compiled._Call())
    tier = compiled.Tier("auto")
    tier.interpreted_seconds = 60
    assert not tier.loads(())
    compiled._call.spent["a kernel that reads a file"] = 60
    assert tier.loads(())
