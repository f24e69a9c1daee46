"""What a mutant must get right: proofs, forgeries, borderline results and tests of the parts."""

import json
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from divpath import VerificationError, verify
from divpath.certificates import reference
from divpath.certificates.trees import completions, guides
from tests.certificates import (
    test_limits,
    test_parts,
    test_reference_rules,
    test_reports,
    test_rounding,
    test_steps,
    test_vipr,
)
from tests.certificates.edges import edges
from tests.certificates.forgeries import FORGERIES
from tests.certificates.forgeries.zones import BOUNDS
from tests.certificates.parts import PARTS
from tests.certificates.proofs import PROOFS
from tests.certificates.refutations import REFUTATIONS
from tests.certificates.verdicts import borderline, by_divpath, by_reference, loaded
from tests.support import seeds

OF_THE_PACKAGE = test_limits, test_parts, test_reports, test_rounding, test_steps
STATUSES = ({}, 0), ({"cut": None}, 1), ({"cut": None, "proof": "solver"}, 3)
STATUSES += (({"status": "unknown"}, 3),)


def judged(checker, network, result, *verdicts):
    return checker(network, result) in verdicts


def exits(changes, status):
    network, result, _ = PROOFS["a cut"]
    with TemporaryDirectory() as folder, redirect_stdout(StringIO()) as out:
        files = [Path(folder, name) for name in "nr"]
        for file, document in zip(files, (network, result | changes), strict=True):
            file.write_text(json.dumps(document))
        code = reference.main(list(map(str, files)))
    return code == status and out.getvalue().startswith("PROVED") == (status == 0)


def hurried(net, result):
    """With searches that give up at once, so that a small network needs every guide."""
    with ExitStack() as patches:
        for module in guides, completions:
            patches.enter_context(patch.object(module, "first_ball", lambda net: 1))
            patches.enter_context(patch.object(module, "labels_worth", lambda *_: 0))
        return by_divpath(net, result)


def refused_for(reason, net, result):
    try:
        verify(net, result)
    except VerificationError as error:
        return reason in str(error)
    return False


def passes(test, *arguments):
    test(*arguments)  # a failure raises
    return True


def cases(module):
    """A module's tests, which take no fixtures and have one `parametrize` at most."""
    for name, test in vars(module).items():
        if name.startswith("test_"):
            (mark,) = getattr(test, "pytestmark", [None])
            names, rows = mark.args if mark else ((), [()])
            for row in rows:
                yield partial(passes, test, *([row] if isinstance(names, str) else row))


def trials(own):
    """Functions that return whether a checker is right: the one of this name, or the package's."""
    if own == "vipr":
        return list(cases(test_vipr))
    tests = [partial(agrees, seed) for agrees, count in PARTS.items() for seed in range(count)]
    tests += [partial(agrees, seed) for agrees, n in REFUTATIONS.items() for seed in seeds(n)]
    if own:
        tests += [partial(exits, *row) for row in STATUSES]
    for module in [test_reference_rules] if own else OF_THE_PACKAGE:
        tests += cases(module)
    for network, result, reason in FORGERIES.values():
        if own:
            verdict = by_reference(network, result)
            tests.append(partial(judged, by_reference, network, result, verdict))
        else:
            tests.append(partial(refused_for, reason, loaded(network), result))
    honest = [("proved", network, result) for network, result, _ in PROOFS.values()]
    honest += [("unknown", network, result) for network, result, _ in BOUNDS.values()]
    for verdict, network, result in [*honest, *borderline(), *edges()]:
        checker, network = (by_reference, network) if own else (by_divpath, loaded(network))
        tests.append(partial(judged, checker, network, result, verdict))
        if not own and "'tree'" in str(result):
            tests.append(partial(judged, hurried, replace(network), result, verdict))
    return tests
