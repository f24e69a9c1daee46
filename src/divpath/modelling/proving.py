"""The proof of a user's model: search for it, write it, and have the checker confirm it."""

import math
from dataclasses import dataclass

from divpath.backends import Engine
from divpath.backends.driver import Driver
from divpath.backends.proofs.search import ProofSearch
from divpath.backends.proofs.writing import ViprCertificate
from divpath.certificates import vipr
from divpath.core.errors import VerificationError
from divpath.modelling.tree import Tree, tree_of
from divpath.runtime.deadline import Deadline, OutOfTime

ENGINE_SHARE = 0.5  # of a time limit; the tree has the rest


@dataclass(frozen=True)
class Proved:
    """A checked VIPR ``text``. It is ``complete`` if it shows all that the solution claims."""

    text: str
    tree: Tree
    complete: bool


def solve_and_prove(driver: Driver, engine: Engine) -> Proved:
    """Inside `Driver.running`. Unless the engine has closed the gap, the tree's bound stands."""
    deadline, outcome = driver.deadline, driver.outcome
    try:
        with driver.limited(Deadline(deadline.remaining * ENGINE_SHARE)):
            driver.solve(engine)
    except OutOfTime:
        pass
    search = ProofSearch(driver)
    search.run()
    certificate = ViprCertificate(search)
    try:
        vipr.ViprChecker(certificate.text, math.inf)
    except (vipr.FalseProof, vipr.Unreadable) as fault:
        raise VerificationError(f"the checker rejects the model's proof: {fault}.") from None
    closed = certificate.bound == search.value
    if closed:
        outcome.finished = outcome.proved = True
    complete = closed or (not outcome.proved and (driver.best is None) == (search.solution is None))
    if complete:
        driver.bound = float(certificate.bound)
    return Proved(certificate.text, tree_of(search), complete)
