"""What a result says besides its answer: which network it is about, and how it came about."""

from collections.abc import Mapping
from typing import Any

from divpath.certificates.claim import RESULT_KEYS, Claim, field, require, shown
from divpath.core.errors import VerificationError, counted
from divpath.core.network import Network


def check_hazards(net: Network, claim: Claim) -> None:
    """Check that the hazards which the result records are those that made the network's risks."""
    described = field(claim.query, "network", dict, {})
    if described.get("hazards") is None:
        return
    records = field(described, "hazards", list)
    require(
        len(records) == len(net.hazards),
        f"the result records {counted(len(records), 'hazard')}, "
        f"and the network has {len(net.hazards)}.",
    )
    for at, (record, own) in enumerate(zip(records, net.hazards, strict=True), 1):
        field(record, "kind", str)
        for key in record:
            stated = _plain(record[key])
            actual = _plain(own.get(key))
            if key != "note" and stated != actual:
                raise VerificationError(
                    f"hazard {at} has {shown(key)} {shown(stated)} in the result, "
                    f"but {shown(actual)} in the network."
                )


def unchecked(net: Network, claim: Claim) -> list[str]:
    """Return the parts of the result that the answer does not rest on, and that nothing
    confirms.
    """
    parts = [
        "the explanation of what stands in the way"
        if key == "obstacle"
        else f"the key {shown(key)}"
        for key, value in claim.document.items()
        if key not in RESULT_KEYS and value is not None
    ]
    described: Mapping[str, Any] = field(claim.query, "network", dict, {})
    for key, own in (("length", net.length_name), ("unit", net.length_unit)):
        if described.get(key, own) != own:
            parts.append(f"the {key} {shown(described[key])}: this network's is {shown(own)}")
    return parts


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value
