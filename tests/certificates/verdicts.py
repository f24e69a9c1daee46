"""What each checker says of a result: "proved", "not proved", "refused", or a true "unknown"."""

import json
import warnings
from pathlib import Path

from divpath import InputWarning, Network, VerificationError, verify
from divpath.certificates import reference

BORDERLINE = Path(__file__).with_name("borderline.jsonl")


def loaded(network):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return Network.from_dict(network)


def by_divpath(network, result):
    try:
        report = verify(network if isinstance(network, Network) else loaded(network), result)
    except VerificationError:
        return "refused"
    return "not proved" if report.trusted else _sound(result)


def by_reference(network, result):
    try:
        return "not proved" if reference.check(network, result).unproved else _sound(result)
    except reference.Refusal:
        return "refused"


def by_both(network, result):
    """The verdict on a result or its dictionary, on which the two checkers must agree."""
    stored = json.loads(json.dumps(result if isinstance(result, dict) else result.to_dict()))
    network = network.to_dict() if isinstance(network, Network) else network
    verdict = by_divpath(network, stored)
    assert by_reference(network, stored) == verdict
    return verdict


def _sound(result):
    return "unknown" if result["status"] == "unknown" else "proved"


def borderline():
    """Stored results, each with its verdict and its network, that tell a checker from a mutant."""
    return [json.loads(line) for line in BORDERLINE.read_text().splitlines()]
