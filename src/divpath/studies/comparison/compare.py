"""Solve one question with several formulations and solvers, and check that their optima agree."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import divpath
from divpath.batch import arguments
from divpath.batch.journal import Row
from divpath.batch.runner import Progress, Study, digest, run
from divpath.core.arguments import flag, whole
from divpath.core.errors import InputError, VerificationError
from divpath.core.network import Network
from divpath.core.questions import QUESTIONS
from divpath.io.files import PathLike
from divpath.problems.valuation import posed
from divpath.studies.comparison.agreement import CLOSED, disagreement, root_gap
from divpath.studies.comparison.formulations import by_name, definition, is_own, listed
from divpath.studies.comparison.report import Comparison
from divpath.studies.comparison.work import COLUMNS, CompareWork, Origin
from divpath.studies.families import FAMILIES, Family, family_of
from divpath.studies.gaps import cases
from divpath.studies.gaps.cases import Generated, PlannedTrial, Stage

Formulation = str | PathLike | Callable[[Network, str, str], Any]


def compare(
    problem: str,
    networks: Network | PathLike | Family | Iterable[Network | PathLike | Family],
    formulations: Sequence[Formulation] | Mapping[str, Formulation] | None = None,
    solvers: Sequence[str] | None = None,
    *,
    s: object = None,
    t: object = None,
    count: int = 10,
    seed: int = 0,
    size: int | None = None,
    disks: float | None = None,
    clearance: float | None = None,
    warm_start: bool = False,
    time_limit: float | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
    **question: Any,
) -> Comparison:
    """Run formulations and solvers side by side, each on its model as `formulate` writes it.

    Parameters
    ----------
    problem : str
        The name of the question, as for `formulate`.
    networks
        Networks, files, or families as `generate` takes them.
    formulations : sequence or dict, optional
        By default, all of ours that take the question on the first network. Each is one of our
        names, or your own model as `formulate` takes it: a function ``build(net, s, t)``, its
        ``file.py:name``, or an LP or MPS file. A dictionary gives each a name for the table.
    solvers : sequence of str, optional
        By default, "highs".
    s, t, count, seed, size, disks, clearance
        As for `measure_gaps`; ``count`` is for each family, or each network without terminals.
    warm_start : bool
        Start each solve of our formulations from the answer of ``method="auto"``.
    time_limit : float, optional
        Seconds for each row: to build the model, to solve its LP relaxation, and to solve it.
    workers, scheduler, output, progress
        As for `measure_gaps`. Times are less even with several workers.
    **question
        The question's keywords, such as ``k=3``.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If an argument is wrong.
    VerificationError
        If two optima disagree, or a bound passes a solution. Your own model is held against the
        exact optimum even if it is the only formulation.

    Examples
    --------
    >>> import divpath
    >>> report = compare("k_paths", divpath.read("example:luo-wang-2"), ["arc-flow", "survivable"])
    >>> [(row["objective"], round(row["root_bound"], 6)) for row in report.rows]
    [(13.0, 10.0), (13.0, 13.0)]
    """
    from divpath.formulations import registry

    solvers = listed(solvers or "highs")
    for solver in solvers:
        arguments.require_solving(solver, time_limit)
    arguments.require_disks(disks, clearance)
    count = whole("count", count, 1, cases.SEEDS)
    seed = whole("seed", seed, 0)
    nets: list[Network] = []
    origins: list[Origin] = []
    for given in listed(networks):
        if _is_family(given):
            build = family_of(given)[1]
            origins += [Generated(build, seed * cases.SEEDS + at, size) for at in range(count)]
        else:
            nets.append(given if isinstance(given, Network) else divpath.read(given))
            pairs = 1 if "demands" in question else count
            origins += cases.given_pairs(len(nets) - 1, nets[-1], s, t, pairs, seed)
    if not origins:
        raise InputError("there is nothing to compare on. Give networks, files or families.")
    stage = Stage(nets, disks, clearance)
    first = posed(stage.trial(PlannedTrial(origins[0])).net, problem, question)
    chosen = by_name(formulations or registry.applicable(first))
    names = list(chosen)

    # The settings tell this study's rows from those of another.
    sources = [(getattr(source, "__name__", source), *rest) for source, *rest in origins]
    options = [problem, names, solvers, disks, clearance, warm_start, time_limit]
    settings: dict[str, Any] = {
        "networks": [digest(net.to_dict()) for net in nets],
        "asked": [sources, first.query.to_dict(), *options],
    }
    if names != list(chosen.values()):
        settings["definitions"] = [definition(formulation) for formulation in chosen.values()]

    work = CompareWork(stage, problem, question, chosen, flag("warm_start", warm_start), time_limit)
    tasks = list(product(origins, names, solvers))
    user_code = "your model" if any(map(is_own, chosen.values())) else None
    study = Study("compare", settings, COLUMNS, work, tasks, user_code=user_code)
    rows = run(study, workers=workers, scheduler=scheduler, output=output, progress=progress)
    width = len(names) * len(solvers)
    for at, origin in enumerate(origins):
        _check_instance(rows[at * width : (at + 1) * width], work, origin)
    return Comparison(problem, rows, warm_start)


def _is_family(given: object) -> bool:
    return callable(given) or (isinstance(given, str) and (given in FAMILIES or ".py:" in given))


def _check_instance(rows: list[Row], work: CompareWork, origin: Origin) -> None:
    """Require the rows of one instance to agree, and give each its "root_gap" and "confirmed".

    Unless one of our formulations has closed the instance, the user's are held against the
    question's own function.
    """
    claims = list(rows)
    has_own_claim = any(row["own"] and row["status"] != "refused" for row in rows)
    if has_own_claim and not any(row["status"] in CLOSED and not row["own"] for row in rows):
        claims.append(work.exact_row(origin))
    if message := disagreement(claims, QUESTIONS[work.problem].maximises):
        raise VerificationError(message)
    closed = sum(row["status"] in CLOSED for row in claims)
    for row in rows:
        row["root_gap"] = root_gap(row, claims)
        row["confirmed"] = row["status"] in CLOSED and closed > 1
