import numpy as np
import pytest

import divpath
from divpath.studies.lattices import lattice


@pytest.mark.parametrize(("size", "paths"), [(2, 50), (4, 25), (8, 12)])
@pytest.mark.slow
def test_the_papers_lattices_have_the_published_counts(size, paths):
    result = divpath.max_paths(lattice(100, 100, size), non_crossing=True, shorten=False)
    assert (result.status, result.value) == ("optimal", paths)


def test_it_is_the_authors_lattice(shared_data):
    ours, theirs = lattice(5, 5, 2), divpath.read(shared_data / "formats" / "lattice-5x5.grf")
    assert (ours.source, ours.target) == (theirs.source, theirs.target)
    assert np.array_equal(ours.xy, theirs.xy)
    assert np.array_equal(ours.ends, theirs.ends)
    assert np.allclose(ours.lengths, theirs.lengths)
    assert ours.risk_sets.lists() == theirs.risk_sets.lists()


def test_an_oblong_lattice_survives_the_native_format():
    net = lattice(3, 7, 3)
    again = divpath.Network.from_dict(net.to_dict())
    assert (len(net.nodes), len(net.links), len(net.risks)) == (23, 38, 13)
    assert np.allclose(again.lengths, net.lengths)
    assert again.to_dict() == net.to_dict()


@pytest.mark.parametrize("shape", [(1, 5, 1), (5, 5, 0), (5, 5, 6), (5.0, 5, 2), (10**6, 10**6, 2)])
def test_impossible_shapes_are_refused(shape):
    with pytest.raises(divpath.InputError):
        lattice(*shape)
