"""No change to a circulation may make it prove what is false."""

import copy
import random

import pytest

from divpath import VerificationError, k_paths
from divpath.certificates.circulation import circulation_bound
from divpath.certificates.claim import Claim
from divpath.certificates.question import StatedQuery
from tests.certificates.documents import places
from tests.problems.test_tension import draw
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")
JUNK = [None, True, -1, 0, 1, 2, 0.5, -7.25, 1e300, 10**400, float("nan"), "e0", "r0", "0", [], {}]


@pytest.mark.slow
def test_a_changed_certificate_is_refused_or_still_true():
    accepted = refused = 0
    for seed in seeds(80):
        net, common = draw(seed, crossed=seed % 2)
        document = k_paths(net, k=2, **common).to_dict()
        if "circulation" not in (document["certificate"] or {}) or document["value"] is None:
            continue
        question, rng = StatedQuery(net, Claim.of(document)), random.Random(seed)
        for _ in range(40):
            certificate = copy.deepcopy(document["certificate"])
            holder, key = rng.choice(list(places(certificate)))
            if isinstance(holder[key], float) and rng.random() < 0.7:
                holder[key] *= rng.choice([-1, 0.5, 1.5, 100])
            elif rng.random() < 0.3:
                del holder[key]
            else:
                holder[key] = rng.choice(JUNK)
            try:
                assert circulation_bound(question, certificate, 2) <= document["value"] * (1 + 1e-9)
                accepted += 1
            except VerificationError:
                refused += 1
    assert min(accepted, refused) > 50
