"""The proof of a user's model: search for it, write it, and have the checker confirm it."""

from dataclasses import dataclass

from divpath.backends import Engine
from divpath.backends.driver import Driver
from divpath.backends.matrix import Matrix
from divpath.backends.proofs.search import ProofSearch
from divpath.backends.proofs.writing import ViprCertificate
from divpath.certificates import vipr
from divpath.core.errors import VerificationError
from divpath.modelling.tree import Tree, tree_of
from divpath.runtime.deadline import Attempt, Deadline

ENGINE_SHARE = 0.5  # of a time limit; the tree has the rest
GRACE_SECONDS = 0.5  # past the time limit, to finish checking the proof
SECONDS_PER_NUMBER = 5e-6  # to write a number of the model, and to read it again


@dataclass(frozen=True)
class Proved:
    """A checked VIPR ``text``. It is ``complete`` if it shows all that the solution claims."""

    text: str
    tree: Tree
    complete: bool


def solve_and_prove(driver: Driver, engine: Engine) -> Proved | None:
    """Inside `Driver.running`. None if the time was too short to write a proof and to check it.

    Unless the engine has closed the gap, the tree's bound is the one that is reported.
    """
    deadline, failure = driver.deadline, None
    with Attempt(), driver.limited(Deadline(deadline.remaining * ENGINE_SHARE)):
        failure = driver.run_engine(engine)
    reserve = SECONDS_PER_NUMBER * _numbers_in(driver.matrix)
    if reserve > deadline.remaining + GRACE_SECONDS:
        return None
    with driver.limited(Deadline(deadline.remaining - reserve)):
        search = driver.search_tree()
    proved = None
    with Attempt():
        proved = _written(search, Deadline(deadline.remaining + GRACE_SECONDS))
    if proved is not None and proved.complete and not search.is_closed:
        driver.bound = float(search.bound)
    if failure is not None or driver.is_closed:
        driver.conclude(failure)
    return proved


def _numbers_in(matrix: Matrix) -> int:
    return len(matrix.coefficients) + 4 * (len(matrix.cost) + matrix.rows.rows)


def _written(search: ProofSearch, deadline: Deadline) -> Proved:
    search.bound_open_leaves(deadline)
    certificate = ViprCertificate(search, deadline)
    try:
        vipr.ViprChecker(certificate.text, deadline.remaining)
    except (vipr.FalseProof, vipr.Unreadable) as fault:
        deadline.check()
        raise VerificationError(f"the checker rejects the model's proof: {fault}.") from None
    driver = search.driver
    has_the_solution = (driver.best is None) == (search.solution is None)
    complete = search.is_closed or (has_the_solution and not driver.is_closed)
    return Proved(certificate.text, tree_of(search), complete)
