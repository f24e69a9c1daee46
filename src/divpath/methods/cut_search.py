"""Small cuts, by branching on the items of a path that the cut has missed."""

from divpath.algorithms.cuts import CutSearch
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.certificates.limits import MOST_STEPS
from divpath.core import reach
from divpath.core.arrays import ints
from divpath.core.errors import DivpathError
from divpath.core.objective import LeastCut
from divpath.methods.search import Search

BUDGET = 2_000  # searches of the network: about the time that a solver needs to get going
SHORT_BUDGET, FEW_PATHS = 300, 8  # against more paths, a cut that is found at all is found soon
STEPS = 5_000  # in a tree that nobody asked for
SMALL_CUT, SMALL_NETWORK = 3, 2_000  # items and links; beyond both, such a tree is not tried


def single_item(search: Search) -> None:
    """Look for one item that separates the terminals."""
    instance = search.instance
    if search.counted or len(search.count.paths) > 1:
        return None
    terminals = instance.source, instance.target
    separators = reach.separators(instance.net, *terminals, instance.items, instance.deadline)
    item = next(separators, None)
    if item is not None:
        return search.offer_cut(ints([item]))
    return search.count.bound_cut(Bound(2, ALGORITHM))


def run(search: Search) -> None:
    """Find the minimum cut, or a cut that is small enough to settle a question about paths."""
    count = search.count
    seeks_cut = isinstance(search.objective, LeastCut)
    if seeks_cut and search.closed:
        return _certify(search)
    if search.counted or not (seeks_cut or count.least_cut.value < search.next_count):
        return None
    is_promising = seeks_cut or search.next_count <= FEW_PATHS
    budget = search.budget(BUDGET if is_promising else SHORT_BUDGET)
    cuts = CutSearch(search.instance, count.paths, budget)

    def look_within(size: int) -> None:
        cut = cuts.within(size)
        if cut is None:
            count.bound_cut(Bound(size + 1, ALGORITHM))
        search.offer_cut(cut)

    while seeks_cut and not search.closed:
        look_within(int(count.least_cut.value))
    if not seeks_cut:
        look_within(search.next_count - 1)
    return None


def _certify(search: Search) -> None:
    """Record why no cut is smaller than the one in hand."""
    instance, count = search.instance, search.count
    size = int(count.least_cut.value)
    cheap = size <= SMALL_CUT or len(instance.net.links) <= SMALL_NETWORK
    if search.certified or not (cheap or search.settings.prove):
        return
    steps = MOST_STEPS if search.settings.prove else STEPS
    cuts = CutSearch(instance, count.paths, search.budget(BUDGET), every=True, most_steps=steps)
    smaller = cuts.within(size - 1)
    if smaller is not None:
        raise DivpathError(f"a cut of {len(smaller)} items contradicts the bound of {size}.")
    count.bound_cut(Bound(size, cuts.proof(cuts.steps)))
