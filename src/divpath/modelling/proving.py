"""The proof of a user's model: search for it, write it, and have the checker confirm it."""

from dataclasses import dataclass

from divpath.backends import Engine
from divpath.backends.driver import Driver
from divpath.backends.proofs.search import ProofSearch
from divpath.backends.proofs.writing import ViprCertificate
from divpath.certificates import vipr
from divpath.core.errors import VerificationError
from divpath.modelling.tree import Tree, tree_of
from divpath.runtime.deadline import Attempt, Deadline, OutOfTime

ENGINE_SHARE = 0.5  # of the time for searching; the tree has the rest
GRACE_SECONDS = 0.5  # past the time limit, to finish checking the proof
WRITING = 6  # writing and checking a model takes this many times as long as reading it from Pyomo


@dataclass(frozen=True)
class Proved:
    """A checked VIPR ``text``. It is ``complete`` if it shows all that the solution claims."""

    text: str
    tree: Tree
    complete: bool


def solve_and_prove(driver: Driver, engine: Engine) -> Proved | None:
    """Solve the model and prove the result.

    Call this inside `Driver.running`. It returns None if the time was too short to write a proof
    and to check it.

    Unless the engine has closed the gap, the tree's bound is the one that is reported.
    """
    deadline, failure = driver.deadline, None
    reserve = WRITING * deadline.elapsed
    if reserve > deadline.remaining + GRACE_SECONDS:
        driver.solve(engine)
        return None
    with Attempt(), driver.limited(Deadline((deadline.remaining - reserve) * ENGINE_SHARE)):
        failure = driver.run_engine(engine)
    with driver.limited(Deadline(deadline.remaining - reserve)):
        search = driver.search_tree(to_write=True)
    proved = None
    with Attempt():
        proved = _written(search, Deadline(deadline.remaining + GRACE_SECONDS))
    if proved is not None and proved.complete and not search.is_closed:
        driver.bound = float(search.bound)
    if driver.is_closed or (search.finished and failure is not None):
        driver.conclude(failure)
    return proved


def _written(search: ProofSearch, deadline: Deadline) -> Proved:
    search.bound_open_leaves(deadline)
    certificate = ViprCertificate(search, deadline)
    try:
        vipr.ViprChecker(certificate.text, deadline.remaining)
    except vipr.TooSlow:
        raise OutOfTime from None
    except (vipr.FalseProof, vipr.Unreadable) as fault:
        raise VerificationError(f"the checker rejects the model's proof: {fault}.") from None
    driver = search.driver
    has_the_solution = (driver.best is None) == (search.solution is None)
    complete = search.is_closed or (has_the_solution and not driver.is_closed)
    return Proved(certificate.text, tree_of(search), complete)
