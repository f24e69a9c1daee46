"""Runs one step of "auto" alone, and has both checkers judge what it returns."""

from unittest.mock import patch

from divpath.core.objective import Existence
from divpath.methods import clauses, registry, sums
from divpath.methods.groups import DEMANDS, EXISTENCE, MOST_PATHS, PAIR
from divpath.methods.method import Method
from tests.certificates.verdicts import by_both


def _sums_after_any_pair(search):
    existence = search.within(search.instance.asking(Existence()))
    yield from clauses.run(existence)
    if existence.refuted:
        search.solved(None, existence.best.bound.proof)
    else:
        search.offer(existence.best.paths)
        yield from sums.run(search)


STEPS = [
    Method("set-packing", "set_packing:run", partial=MOST_PATHS | EXISTENCE | DEMANDS),
    Method("sums", _sums_after_any_pair, partial=PAIR),
]


def solved(solve, net, *arguments, **keywords):
    """The result, where ``method`` may also name one of the `STEPS`."""
    with patch.object(registry, "METHODS", [*registry.METHODS, *STEPS]):
        return solve(net, *arguments, **keywords)


def checked(solve, net, *arguments, **keywords):
    """The same, once both checkers have accepted the certificate that it claims."""
    result = solved(solve, net, *arguments, **keywords)
    if result.proof == "certificate":
        assert by_both(net, result) == "proved"
    return result


def rules(result):
    """The rules of the steps in a result's tree."""
    return [step[0] for step in (result.certificate or {}).get("tree", ())]
