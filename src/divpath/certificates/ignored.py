"""Checks that the risks which a result sets aside are the unavoidable ones."""

from collections.abc import Iterator

import numpy as np

from divpath.certificates.claim import require
from divpath.certificates.demands import StatedDemand
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Ints, Mask, Sets, mask_of, where
from divpath.core.darts import link_of
from divpath.core.errors import VerificationError, quoted


def check_ignored(question: StatedQuery, existing: Sets, none_missed: bool) -> None:
    """Check that the ignored risks are the unavoidable ones, and that the query asks for this.

    ``none_missed`` says that no other risk can be unavoidable, or that it would not matter.
    """
    if not question.ignores:
        require(not question.ignored.any(), "risks are ignored, but the query does not ask that.")
        return
    suspects = question.ignored | (not none_missed)
    new = np.zeros(len(suspects), np.int64)  # per risk, the new paths that cannot avoid it
    for demand in question.demands:
        for risk in _unavoidable(question, demand, suspects):
            new[risk] += demand.paths
    unavoidable = new > 0
    unavoidable[question.listed_risks :] = False
    if question.has_demands:
        old = sum(_touched(question, existing.row(at)).astype(int) for at in range(existing.rows))
        unavoidable &= new + old > 1
    for risk in where(unavoidable != question.ignored):
        name = quoted(question.net.risks[risk])
        if question.ignored[risk]:
            raise VerificationError(f"the ignored risk {name} is avoidable.")
        raise VerificationError(f"risk {name} is unavoidable, yet not ignored.")


def _unavoidable(question: StatedQuery, demand: StatedDemand, suspects: Mask) -> Iterator[int]:
    """Yield those of the suspects that lie on every path of the demand, if it has a path."""
    if not suspects.any():
        return
    suspects = suspects & _touched(question, question.way(question.no_links(), demand))
    for risk in where(suspects & question.ignored).reshape(-1, 1):  # these are likely to be
        suspects[risk] = False
        if not len(question.way(question.hit_by(risk), demand)):
            yield int(risk[0])
    group = where(suspects)
    while len(group):
        way = question.way(question.hit_by(group), demand)
        if len(way):
            suspects &= _touched(question, way)
        elif len(group) > 1:
            group = group[::2]
            continue
        else:
            suspects[group] = False
            yield int(group[0])
        group = where(suspects)


def _touched(question: StatedQuery, darts: Ints) -> Mask:
    risks = question.net.risk_sets
    used = mask_of(link_of(darts), len(question.net.links))
    return mask_of(risks.owners[used[risks.members]], risks.rows)
