"""An algorithm beside the exact optimum, on many networks."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import cycle, islice, zip_longest
from typing import Any, Literal, TypeVar, get_args

from divpath.batch import arguments
from divpath.batch.runner import Progress, Study, digest, run
from divpath.core.arguments import flag, real, require_network, whole
from divpath.core.demand import MOST_PATHS
from divpath.core.errors import InputError, counted, require_choice
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.core.questions import QUESTIONS
from divpath.io.files import PathLike
from divpath.studies.families import FAMILIES, LARGEST, Family, family_of
from divpath.studies.gaps import cases, claim
from divpath.studies.gaps.cases import Generated, Given, PlannedTrial, Stage
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.protocol import Guarantee, Version
from divpath.studies.gaps.report import GapReport
from divpath.studies.gaps.terms import Algorithm, Bound
from divpath.studies.gaps.trial import TerminalPair
from divpath.studies.gaps.work import GapWork
from divpath.studies.loading import named

T = TypeVar("T")


def measure_gaps(
    study: str | Guarantee | type[Guarantee],
    networks: Network | Iterable[Network] = (),
    s: object = None,
    t: object = None,
    *,
    algorithm: Algorithm | str | None = None,
    bound: Bound | None = None,
    count: int = 40,
    seed: int = 0,
    families: Sequence[str | Family] | None = None,
    size: int | None = None,
    search: int = 0,
    alphas: Sequence[float] | None = None,
    versions: Sequence[Version] | None = None,
    discount: Literal["shorter", "longer"] | None = None,
    demands: int | Sequence[tuple[object, object]] | None = None,
    disks: float | None = None,
    clearance: float | None = None,
    ignore_unavoidable: bool = False,
    exact: Literal["ilp", "exhaustive", "auto"] = "ilp",
    prove: bool = False,
    solver: str | None = None,
    time_limit: float | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> GapReport:
    """Test an approximation guarantee against exact optima.

    Parameters
    ----------
    study : str or Guarantee
        "additive", "alpha", "alpha-plus" or "degree-4"; or your own `Guarantee`, as a class, an
        instance or ``module:name``.
    networks : Network or iterable of Network
        Without any, ``count`` are generated. One that has no terminals contributes up to ``count``
        node pairs.
    s, t : optional
        The terminals in the given networks, in place of their own.
    algorithm : callable or str, optional
        ``algorithm(net, s, t)``, or its ``module:name``, in place of the guarantee's. For a pair
        it also gets ``alpha`` and ``disjoint``. It answers as `Guarantee.algorithm` does.
    bound : float or callable, optional
        The largest gap claimed, in place of the guarantee's; for a pair it may be a function of α.
    count : int
        How many networks, pairs in each network, or climbs.
    seed : int
        The same seed gives the same trials.
    families : sequence, optional
        Where generated networks come from, each as `generate` takes it.
    size : int, optional
        Of generated networks; by default drawn from 2 to 5.
    search : int
        If not 0, each trial is a local search (a climb) of this many edits for a larger gap.
    alphas : sequence of float, optional
        For a pair: the discounts to try.
    versions : sequence of str, optional
        For a pair: some of "directed-link", "directed-node", "undirected-link", "undirected-node".
    discount : {"shorter", "longer"}, optional
        For "alpha"; "longer" makes it "alpha-plus".
    demands : int or sequence of (source, target), optional
        For ``disjoint_paths``, unless the guarantee lists them: how many to place at random in
        each trial, by default 2; or the demands themselves.
    disks, clearance : float, optional
        Add disk failures to the given networks, as `divpath.with_disks` does, for each pair.
    ignore_unavoidable : bool
        Set aside the risks that are on every path.
    exact : {"ilp", "exhaustive", "auto"}
        How the optimum is found. "auto" is quickest, but may use the algorithm under test.
    prove : bool
        Solve the worst trial again until the checker can prove its optimum: `Witness.proofs`.
    solver : str, optional
        The engine for integer programs.
    time_limit : float, optional
        Seconds for each solve, and for each run of your algorithm. A trial that runs out is
        undecided. Without a limit, a run of over 30 seconds is taken for a loop, and is an error.
    workers : int or None
        How many processes; None for one on each core.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    output : path, optional
        A .csv or .jsonl file that gets each row as it is finished, and is resumed from.
    progress : callable, optional
        Called with the number of rows that are done, and the total.

    Returns
    -------
    GapReport

    Raises
    ------
    InputError
        If an argument is wrong, or ``output`` holds anything but rows of this study.
    VerificationError
        If ``prove`` finds another optimum than the worst row has.

    Warns
    -----
    RuntimeWarning
        With the traceback, if your algorithm crashed.
    InputWarning
        If rows that your code gave in an earlier run are reused.

    Examples
    --------
    >>> report = measure_gaps("additive", count=4, exact="auto")
    >>> report.verdict, report.worst.row["gap"]
    ('holds', 2)
    """
    name, guarantee = claim.guarantee_of(study, discount, algorithm is not None)
    require_choice("exact", exact, ("ilp", "exhaustive", "auto"))
    arguments.require_solving(solver, time_limit)
    arguments.require_disks(disks, clearance)
    count = whole("count", count, 1, cases.SEEDS)
    seed = whole("seed", seed, 0)
    search = whole("the number of steps of a search", search, 0)
    prove = flag("prove", prove)
    function = named("the algorithm", algorithm, {}) if isinstance(algorithm, str) else algorithm
    judge = Judge(guarantee, function, bound, exact, solver, time_limit)
    claim.require_replacements(judge)

    nets = _listed(networks, Network)
    placed = _demands_to_place(judge, demands)
    if nets:
        _refuse("generated networks only", families=families, size=size)
        origins, settings = _given(nets, s, t, count, seed, in_turn=search > 0)
        if placed:  # the terminals play no part, and each network gets `count` placements
            one_for_each = {origin[0]: origin for origin in origins}.values()
            placements = count if isinstance(placed, int) else 1
            origins = [origin for _ in range(placements) for origin in one_for_each]
    else:
        _refuse("given networks only", s=s, t=t, disks=disks)
        origins, settings = _generated(judge, families, size, count, seed)
    variants = variants_of(guarantee, alphas, versions)
    if search:
        starts = zip(cycle(origins), cycle(variants))
        listed = [PlannedTrial(origin, *variant) for origin, variant in islice(starts, count)]
    else:
        listed = [PlannedTrial(origin, *variant) for origin in origins for variant in variants]
    listed = [case._replace(placement=seed * cases.SEEDS + at) for at, case in enumerate(listed)]

    ignoring = flag("ignore_unavoidable", ignore_unavoidable)
    disjoint = guarantee.question.get("disjoint", "link")
    stage = Stage(nets, disks, clearance, ignoring, disjoint, placed)
    if placed:
        settings["demands"] = placed
    settings |= {
        "question": [seed, search, variants, disks, clearance, ignoring, exact],
        "claim": claim.identity(judge, stage.trial(listed[0]), [alpha for alpha, _ in variants]),
    }
    user_code = None
    if judge.runs_user_code:
        user_code = "your algorithm"
    elif "sources" in settings:
        user_code = "your family"
    work = GapWork(stage, judge, search, seed)
    tasks = list(enumerate(listed))
    plan = Study(name, settings, work.columns(), work, tasks, work.settled, user_code)
    rows = run(plan, workers=workers, scheduler=scheduler, output=output, progress=progress)
    worst = work.worst(listed, rows, prove)
    statement = claim.statement(judge)
    trusted = claim.trusted(judge)
    report = GapReport(name, rows, worst, statement, guarantee.measure, trusted)
    if report.crashes and worst:
        trials = counted(report.crashes, "trial")
        trace = worst.row["traceback"]
        message = f"the algorithm crashed in {trials}.\n{trace or worst.row['note']}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return report


# Where the networks of the trials come from, and the settings that identify them in a file of rows.
Origins = tuple[Sequence[Generated | Given], dict[str, Any]]


def _demands_to_place(judge: Judge, demands: Any) -> int | tuple[TerminalPair, ...]:
    if not judge.places_demands:
        _refuse("a guarantee about disjoint_paths that lists no demands itself", demands=demands)
        return ()
    if not isinstance(demands, Iterable):
        return whole("demands", 2 if demands is None else demands, 1, MOST_PATHS)
    return tuple(
        TerminalPair(str(demand.source), str(demand.target))
        for demand in Query.demands_in(demands)
        for _ in range(demand.count)
    )


def _given(
    nets: list[Network], s: object, t: object, count: int, seed: int, in_turn: bool
) -> Origins:
    """Choose the pairs of terminals in the given networks.

    With ``in_turn`` the networks alternate, so that even a few local searches reach them all.
    """
    for net in nets:
        require_network(net)
    pairs = [cases.given_pairs(at, net, s, t, count, seed) for at, net in enumerate(nets)]
    batches = zip_longest(*pairs) if in_turn else pairs
    origins = [pair for batch in batches for pair in batch if pair is not None]
    if not origins:
        raise InputError("there is no pair of nodes to route between.")
    return origins, {"networks": [digest(net.to_dict()) for net in nets], "pairs": origins}


def _generated(judge: Judge, families: Any, size: int | None, count: int, seed: int) -> Origins:
    listed = _listed(families or judge.guarantee.families, str)
    if not listed:
        raise InputError("the guarantee names no families. Give it some, or give networks.")
    for family in listed:
        if family in list(FAMILIES) and not judge.runs_user_code:
            own: Any = judge.guarantee.families
            require_choice("a family of this study", family, own)
    names, builds = zip(*map(family_of, listed), strict=True)
    size = None if size is None else whole("size", size, 1, LARGEST)
    origins = [
        Generated(build, seed * cases.SEEDS + at, size)
        for at, build in enumerate(islice(cycle(builds), count))
    ]
    sources = [claim.source_of(build) for build in builds if build not in FAMILIES.values()]
    settings: dict[str, Any] = {"families": names, "size": size}
    if sources:
        settings["sources"] = sources
    return origins, settings


def variants_of(
    guarantee: Guarantee, alphas: Sequence[float] | None, versions: Sequence[str] | None
) -> Sequence[tuple[float | None, str | None]]:
    """Return the combinations of α and version to try.

    A question without α has the one (None, None).
    """
    if not QUESTIONS[guarantee.problem].has_alpha:
        _refuse('a study of pairs only, such as "alpha"', alphas=alphas, versions=versions)
        return [(None, None)]
    alphas = _listed(() if alphas is None else alphas, float) or _listed(guarantee.alphas, float)
    alphas = [real("alpha", alpha, 0, 1, "a number from 0 to 1") for alpha in alphas]
    versions = _listed(versions or guarantee.versions, str)
    for version in versions:
        require_choice("a version", version, get_args(Version))
    if not (alphas and versions):
        raise InputError("a study of pairs needs at least one alpha and one version.")
    return cases.variants(list(dict.fromkeys(alphas)), list(dict.fromkeys(versions)))


def _listed(values: T | Iterable[T], kind: type[T]) -> list[Any]:
    """Return the values as a list. A single value becomes a list of one."""
    alone = isinstance(values, kind | str) or not isinstance(values, Iterable)
    return [values] if alone else list(values)  # type: ignore[arg-type]


def _refuse(scope: str, **given: object) -> None:
    """Raise an error if any of these arguments is given, since they apply only within ``scope``."""
    if names := [name for name, value in given.items() if value is not None]:
        raise InputError(f"{' and '.join(names)}: for {scope}.")
