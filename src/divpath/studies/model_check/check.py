"""Try a user's model on one small network after another, until its answer is wrong."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from divpath.backends import require_solver
from divpath.batch.journal import Row
from divpath.core.arguments import flag, require_network, whole
from divpath.core.errors import InputError, require_choice
from divpath.core.network import Network
from divpath.core.questions import QUESTIONS
from divpath.gadgets.contract import takes
from divpath.problems.posing import KEYWORDS
from divpath.runtime.compiled import on_tiny_inputs
from divpath.studies.gaps import cases
from divpath.studies.gaps.protocol import Guarantee, Trial
from divpath.studies.gaps.report import GapReport, Witness
from divpath.studies.gaps.search import shrunk
from divpath.studies.gaps.verdicts import HOLDS, VIOLATED, EarlyVerdict, crashed
from divpath.studies.gaps.work import proved_optima
from divpath.studies.loading import named
from divpath.studies.model_check.networks import CheckingNetworks
from divpath.studies.model_check.report import ModelReport

if TYPE_CHECKING:
    from divpath.studies.model_check.judge import ModelJudge

STATEMENT = "the model's optimum is the question's"


def check_model(
    build: Callable[[Network, str, str], Any] | str,
    problem: str,
    *,
    networks: Network | Iterable[Network] = (),
    count: int = 80,
    seed: int = 0,
    directed: bool = False,
    parallel: bool = False,
    solver: str = "highs",
    **question: Any,
) -> GapReport:
    """Try your own model of a question on small networks, beside the exact optimum.

    It tries all the smallest networks, then some on which common mistakes show, and then random
    ones. It stops at the first on which the model is wrong. Where the indices of the variables
    tell what the model's solution is, that is checked as well as its optimum.

    Parameters
    ----------
    build : callable or str
        ``build(net, s, t)``, or its ``module:name``. It returns a linear model whose optimum should
        be the question's, in any form that `divpath.formulate` takes.
    problem : {"max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"}
        The question.
    networks : Network or iterable of Network, optional
        Try all of these instead.
    count : int
        How many random networks; or how many node pairs of a given one that has no terminals.
    seed : int
        The same seed gives the same random networks.
    directed : bool
        Whether the networks are directed.
    parallel : bool
        Whether they may have parallel links. By default a pair of nodes names a link.
    solver : str
        The solver for your model.
    **question
        The question's keywords, such as ``k=2`` or ``disjoint="node"``.

    Returns
    -------
    GapReport
        Its ``verdict`` is "holds" or "violated". The ``counterexample`` is shrunk. The "fault" in
        its ``row`` is "loose" if the model admits too much, "tight" if it admits too little,
        "sense" if it optimises in the wrong direction, and "paths" if only its solution is wrong.

    Raises
    ------
    InputError
        If an argument is wrong, or ``build`` returns no linear model or seems to loop.

    Warns
    -----
    RuntimeWarning
        With the traceback, if ``build`` crashed. The "fault" is then the exception's name.

    Examples
    --------
    >>> import divpath
    >>> def forgetful(net, s, t):
    ...     model = divpath.formulate("k_paths", net, s, t).model
    ...     model.risk_has_one_owner.deactivate()
    ...     return model
    >>> check_model(forgetful, "k_paths").counterexample.row["fault"]
    'loose'
    """
    function = named("build", build, {}) if isinstance(build, str) else build
    require_build(function)
    check = ModelCheck.of(problem, question, networks, count, seed, directed, parallel, solver)
    check = check.with_build(function)
    with nullcontext() if check.is_given else on_tiny_inputs():
        rows = list(check.rows())
        witness = check.witness(rows)
    if witness and crashed(witness.row):
        warnings.warn(f"build crashed.\n{witness.row['traceback']}", RuntimeWarning, stacklevel=2)
    name = getattr(function, "__name__", "model")
    return ModelReport(name, rows, witness, STATEMENT, "difference", limits=check.limits)


def require_build(build: object) -> None:
    if not takes(build, 3):
        raise InputError("build must be a function of (net, s, t) that returns a model.")


@dataclass(frozen=True)
class ModelCheck:
    """The trials of one question, on which any number of models can be checked."""

    judge: "ModelJudge"
    trials: list[Trial]
    is_given: bool  # whether the networks are the user's

    @classmethod
    def of(
        cls,
        problem: str,
        question: dict[str, Any],
        networks: Network | Iterable[Network] = (),
        count: int = 80,
        seed: int = 0,
        directed: bool = False,
        parallel: bool = False,
        solver: str = "highs",
    ) -> "ModelCheck":
        """Check the arguments of `check_model`, and list the trials."""
        from divpath.studies.model_check.judge import ModelJudge

        require_choice("problem", problem, KEYWORDS)
        require_solver(solver)
        count = whole("count", count, 1, cases.SEEDS)
        seed = whole("seed", seed, 0)
        directed = flag("directed", directed)
        parallel = flag("parallel", parallel)
        kind = QUESTIONS[problem]
        keywords = dict(question)
        if kind.has_demands and "demands" not in keywords:
            raise InputError('disjoint_paths needs its demands, such as demands=[("s", "t", 2)].')
        alpha = keywords.pop("alpha", None) if kind.has_alpha else None
        disjoint = keywords.pop("disjoint", "link")

        given = [networks] if isinstance(networks, Network) else list(networks)
        judge = ModelJudge(
            _Question(problem, keywords),
            exact="auto",
            build=_no_model,
            model_solver=solver or "highs",
            parallel=parallel or bool(given),
            isolated=bool(given),
        )
        if given:
            nets = list(_with_terminals(given, count, seed))
        else:
            paths = whole("k", keywords.get("k", 2), 1) if "k" in kind.defaults else 1
            paths = 2 if kind.has_alpha else paths
            nets = list(CheckingNetworks(directed, parallel, paths, count, seed))
        trials = [Trial(net, alpha, disjoint) for net in nets]
        if not given:
            return cls(judge, _posable(judge, trials), is_given=False)
        for trial in trials:
            judge.instance(trial)  # a wrong question is refused before any model is built
        return cls(judge, trials, is_given=True)

    @property
    def limits(self) -> str:
        """What a verdict of "holds" does not cover."""
        if self.is_given:
            return ""
        direction = "directed" if self.trials[0].net.directed else "undirected"
        parallel = "" if self.judge.parallel else ", and none had parallel links"
        return f"Trials prove nothing. All networks were {direction}{parallel}."

    def with_build(self, build: Callable[..., Any]) -> "ModelCheck":
        return replace(self, judge=replace(self.judge, build=build))

    def solve_exactly(self) -> None:
        """Find every optimum now, so that the checks of many models share them."""
        for trial in self.trials:
            with suppress(EarlyVerdict):
                self.judge.exact_optimum(trial)

    def rows(self) -> Iterator[Row]:
        """Yield a row for each trial. On networks of our own, they end with the first violation."""
        for number, trial in enumerate(self.trials):
            kind = trial.net.name.partition("-")[0]
            kind = kind if kind in ("smallest", "random") else "traps"
            row = {"task": number, **self.judge(trial), "kind": "given" if self.is_given else kind}
            yield row
            if row["verdict"] == VIOLATED and not self.is_given:
                return

    def witness(self, rows: list[Row], prove: bool = True) -> Witness | None:
        """Return the smallest violation, shrunk; or else the largest network on which the model
        holds.
        """
        wrong = [row for row in rows if row["verdict"] == VIOLATED]
        right = [row for row in rows if row["verdict"] == HOLDS]
        if wrong:
            row = min(wrong, key=lambda row: (crashed(row), row["links"]))
            trial, small = shrunk(self.judge, self.trials[row["task"]], row)
            row = row | small
        elif right:
            row = max(right, key=lambda row: row["links"])
            trial = self.trials[row["task"]]
        else:
            return None
        return Witness(trial.net, row, proved_optima(self.judge, trial, row) if prove else {})


class _Question(Guarantee):
    """Names the question. `ModelJudge` stands in for the algorithm and the bound."""

    measure = "difference"

    def __init__(self, problem: str, keywords: dict[str, Any]) -> None:
        vars(self).update(problem=problem, question=keywords)

    def algorithm(self, trial: Trial) -> None:
        return None

    def bound(self, trial: Trial) -> float:
        return 0


def _no_model(net: Network, s: str, t: str) -> None:
    return None


def _with_terminals(networks: list[Network], count: int, seed: int) -> Iterator[Network]:
    for at, net in enumerate(networks):
        require_network(net)
        for pair in cases.given_pairs(at, net, None, None, count, seed):
            yield replace(net, source=pair.source, target=pair.target)


def _posable(judge: "ModelJudge", trials: list[Trial]) -> list[Trial]:
    """Keep the trials whose network has all that the question names, such as the demands' nodes."""
    kept = []
    for trial in trials:
        with suppress(InputError):
            judge.instance(trial)
            kept.append(trial)
    if not kept:
        judge.instance(trials[-1])  # raises the reason
    return kept
