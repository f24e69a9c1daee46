import pytest

import divpath


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file of the given name, and return its path."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Read text or bytes as a file of the given name."""
    return lambda name, content, **keywords: divpath.read(saved(name, content), **keywords)
