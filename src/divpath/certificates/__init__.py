"""The checker. It recomputes a result's claims from the network, with none of the solvers' code."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from divpath.certificates.claim import Claim, require
from divpath.certificates.end_sets import has_end_sets, merge_ends
from divpath.certificates.evidence import Evidence
from divpath.certificates.limits import TooLarge, check_size
from divpath.certificates.question import StatedQuery
from divpath.certificates.report import Report
from divpath.certificates.setting import check_hazards, unchecked
from divpath.certificates.unrouted import judge_unrouted
from divpath.certificates.verdicts import JUDGES
from divpath.core.arguments import require_network, seconds
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.runtime.deadline import Attempt, Deadline, within

__all__ = ["Report", "verify"]


def verify(
    net: Network, result: Result | Mapping[str, Any], *, time_limit: float | None = None
) -> Report:
    """Check a result against the network.

    The paths, the cut, the value and every certificate are recomputed from the network alone.

    Parameters
    ----------
    net
        The network as it was asked about, with the same hazards.
    result
        A result, or its ``divpath-result/1`` dictionary.
    time_limit
        Seconds, after which a long check is given up. By default there is no limit.

    Returns
    -------
    Report
        What was ``proved``, and what is only ``trusted`` because a solver or an algorithm gave it
        without a certificate.

    Raises
    ------
    VerificationError
        With the reason: if any of the result is false; if it says that a certificate proves its
        status and none does; if its query or certificate has a key that is not known; or if it is
        malformed, or past the checker's limits of size or the ``time_limit``.
    InputError
        If ``net`` is not a network, or ``time_limit`` is not a number of seconds.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:luo-wang-1")
    >>> result = divpath.k_paths(net, "s", "t", 2)
    >>> divpath.verify(net, result).proved[0]
    '2 disjoint paths, of the stated length'
    >>> divpath.verify(net, result.to_dict() | {"value": 5})
    Traceback (most recent call last):
    divpath.core.errors.VerificationError: the value is 5, but the total length is 6.
    """
    require_network(net)
    limit = seconds("time_limit", time_limit)
    if limit is None:
        return _check(net, result)
    with Attempt() as attempt, within(Deadline(limit)):
        report = _check(net, result)
    if not attempt.finished:
        raise TooLarge(
            f"the check takes more than its time limit of {limit:g} s. "
            "Nothing was found to be false, and nothing is proved."
        )
    return report


def _check(net: Network, result: Result | Mapping[str, Any]) -> Report:
    """Check the result, without a time limit."""
    document = result.view() if isinstance(result, Result) else result
    require(isinstance(document, Mapping), "a result is a JSON object.")
    if isinstance(result, Result):  # its paths and potentials are flat lists, and may be long
        check_size(net, {k: v for k, v in (result.certificate or {}).items() if k != "potentials"})
    else:
        check_size(net, document)
    claim = Claim.of(document)
    check_hazards(net, claim)
    listed_risks = len(net.risks)
    if has_end_sets(claim):
        net, claim = merge_ends(net, claim)
    evidence = Evidence(StatedQuery(net, claim, listed_risks), claim)
    if evidence.leaves_out:
        judge_unrouted(evidence, partial(_check, net))
    else:
        JUDGES[claim.problem](evidence)
    evidence.check_all_read()
    evidence.report.unchecked.extend(unchecked(net, claim))
    return evidence.report
