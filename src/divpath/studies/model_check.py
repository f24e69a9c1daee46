"""A user's own Pyomo model beside the exact optimum, on small networks."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random
from typing import Any, ClassVar

from divpath.core.arguments import flag
from divpath.core.errors import InputError, NotApplicableError, quoted, require_choice
from divpath.core.network import Network
from divpath.gadgets.contract import takes
from divpath.studies.gaps.judge import UsageError
from divpath.studies.gaps.measure import measure_gaps
from divpath.studies.gaps.protocol import Guarantee, Trial
from divpath.studies.gaps.report import GapReport
from divpath.studies.sketch import Sketch

PROBLEMS = ("max_paths", "min_cut", "k_paths", "pair", "disjoint_paths")
SECONDS = 20  # for one solve of the model
AGREE = 1e-6  # a model may have continuous variables, and then a solver's tolerance


def check_model(
    build: Callable[[Network, str, str], Any],
    problem: str,
    *,
    networks: Network | Iterable[Network] = (),
    count: int = 80,
    seed: int = 0,
    directed: bool = False,
    solver: str = "highs",
    **question: Any,
) -> GapReport:
    """Try your own model of a question on small networks, beside the exact optimum.

    Parameters
    ----------
    build : callable
        ``build(net, s, t)`` returns a linear Pyomo model whose optimum should be the question's.
    problem : {"max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"}
        The question.
    networks : Network or iterable of Network, optional
        By default, ``count`` random ones with lengths and risks, and without parallel links.
    count, seed : int
        As for `measure_gaps`.
    directed : bool
        Whether the random networks are directed.
    solver : str
        The engine for your model.
    **question
        The question's keywords, such as ``k=2`` or ``disjoint="node"``.

    Returns
    -------
    GapReport
        Its ``verdict`` is "holds" or "violated". The ``counterexample`` is shrunk, and the "fault"
        in its ``row`` is "loose" if the model admits too much, and "tight" if too little.

    Raises
    ------
    InputError
        If an argument is wrong, or ``build`` returns no linear Pyomo model.

    Examples
    --------
    >>> import divpath
    >>> def forgetful(net, s, t):
    ...     model = divpath.formulate("k_paths", net, s, t).model
    ...     model.risk_has_one_owner.deactivate()
    ...     return model
    >>> check_model(forgetful, "k_paths", count=5).counterexample.row["fault"]
    'loose'
    """
    require_choice("problem", problem, PROBLEMS)
    if not takes(build, 3):
        raise InputError("build must be a function of (net, s, t) that returns a Pyomo model.")
    direction = "directed" if flag("directed", directed) else "undirected"
    nets = [networks] if isinstance(networks, Network) else list(networks)
    variant: dict[str, Any] = {}
    if problem == "pair":
        direction = "directed" if nets and nets[0].directed else direction
        version = f"{direction}-{question.pop('disjoint', 'link')}"
        variant = {"alphas": [question.pop("alpha", None)], "versions": [version]}

    def family(rng: Random, size: int) -> Network:
        return _random_network(rng, size, directed)

    members = {"problem": problem, "question": question, "families": [family]}
    claim = type("model", (_ModelIsExact,), members)(build, solver, simple=not nets)
    report = measure_gaps(claim, nets, count=count, seed=seed, exact="auto", prove=True, **variant)
    return replace(report, study=getattr(build, "__name__", "model"))


class _ModelIsExact(Guarantee):
    """The claim that a model's optimum is the question's."""

    statement: ClassVar[str] = "the model's optimum is the question's"
    measure = "difference"

    def __init__(self, build: Callable[..., Any], solver: str, simple: bool) -> None:
        self.build, self.solver, self.simple = build, solver, simple

    def obstacle(self, net: Network) -> str | None:
        """Keep the shrinking from cases that a first model need not foresee."""
        ends = zip(net.tails.tolist(), net.heads.tolist(), strict=True)
        pairs = {pair if net.directed else frozenset(pair) for pair in ends}
        if self.simple and len(pairs) < len(net.links):
            return "it has parallel links"
        return "a node has no link" if self.simple and not net.links_at.sizes.all() else None

    def algorithm(self, trial: Trial) -> float:
        import pyomo.environ as pyo

        from divpath import backends
        from divpath.backends.linear import sole_objective
        from divpath.modelling.formulation import Formulation
        from divpath.runtime.deadline import Deadline

        model = self.build(trial.net, trial.net.source, trial.net.target)
        if isinstance(model, Formulation):
            value = model.solve(self.solver, check=False).objective
            return math.inf if value is None else value
        if not isinstance(model, pyo.Block):
            raise UsageError(f"build returned {quoted(model)}, not a Pyomo model.")
        try:
            outcome = backends.solve(model, self.solver, Deadline(SECONDS))
        except (InputError, NotApplicableError) as fault:
            raise UsageError(str(fault)) from None
        if not outcome.finished:
            raise UsageError(f"the model takes over {SECONDS} s on {trial.net}.")
        return float(pyo.value(sole_objective(model))) if outcome.solved else math.inf

    def bound(self, trial: Trial) -> float:
        return 0

    def _gap(self, row: Mapping[str, Any]) -> float:
        return 0.0

    def _fault(self, row: Mapping[str, Any]) -> tuple[str, str] | None:
        found, right = row["found"], row["optimum"]
        if found is None or right is None:
            if found is right:
                return None
            loose = right is None
        elif math.isclose(found, right, rel_tol=AGREE, abs_tol=AGREE):
            return None
        else:
            loose = (found > right) == (self.problem == "max_paths")
        values = ["no solution" if v is None else f"the optimum {v:.10g}" for v in (found, right)]
        fault = "loose" if loose else "tight"
        return fault, f"the model is too {fault}: it has {values[0]}, and the question {values[1]}"


def _random_network(rng: Random, size: int, directed: bool) -> Network:
    """A ring through the terminals, with chords and a few scattered risks.

    In some, all routes pass one node, where disjointness by links and by nodes differ.
    """
    sketch = Sketch(directed=directed)
    inner = [sketch.node() for _ in range(size + 1)]
    ring = ["s", *inner[::2], "t", *inner[1::2][::-1], "s"]
    chords = rng.sample(list(combinations(["s", *inner, "t"], 2)), size + rng.randint(0, size))
    pairs = [*pairwise(ring), *chords]
    if size > 3 and rng.random() < 0.4:
        sides = [("s", inner[1], inner[0]), (inner[0], inner[2], "t")]
        pairs = [pair for side in sides for pair in combinations(side, 2)]
        pairs += [(rng.choice(["s", inner[1]]), inner[3]), (inner[3], inner[0])]
    order = {node: at for at, node in enumerate(["s", *inner, "t"])}
    for pair in dict.fromkeys(tuple(sorted(pair, key=order.__getitem__)) for pair in pairs):
        u, v = pair if not directed or {"s", "t"} & set(pair) or rng.random() < 0.6 else pair[::-1]
        sketch.join(u, v, rng.choice([0, 1, 1, 2, 3, 5, 8, 13, 40]))
    for _ in range(rng.choice([0, 1, 2, 3, 4, 5])):
        sketch.tie(rng.sample(list(sketch.ends), rng.choice([2, 2, 3])))
    return sketch.network("random")
