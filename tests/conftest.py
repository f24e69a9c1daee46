import gc
import os

import pytest

from divpath.runtime import compiled
from tests.support import SHARED_DATA

# Kernels are compiled from the start, so that the tests run what large inputs run. The processes
# that tests start choose for themselves, as a user's do.
compiled.tier.policy = os.environ.get("DIVPATH_COMPILE") or "always"


def pytest_collection_finish():
    """The collector would walk through all the modules and tests, again and again."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(autouse=True)
def _no_lines_of_progress(monkeypatch):
    """They depend on the speed of the machine."""
    monkeypatch.setattr("divpath.cli.study_options.LOG_SECONDS", float("inf"))


@pytest.fixture(autouse=True)
def _one_core(monkeypatch):
    """Other processes are slow to start, so a study gets them only if its test asks for workers."""
    monkeypatch.setattr("divpath.batch.runner.cores", lambda: 1)


@pytest.fixture
def shared_data():
    """The folder of third-party reference networks, where there is one."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the third-party reference data (../shared/data) is not here")
    return SHARED_DATA


@pytest.fixture(params=["highs", "cpsat"])
def solver(request):
    return request.param


@pytest.fixture
def interpreted(monkeypatch):
    """Run kernels as plain Python, which also checks every array index."""
    monkeypatch.setattr(compiled.tier, "policy", "never")
