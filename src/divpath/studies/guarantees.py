"""The published guarantees: on which networks each is claimed, by which algorithm, and how good."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import divpath
from divpath.algorithms.colored.structure import structure
from divpath.core.errors import quoted
from divpath.core.faces import drawn_plane
from divpath.core.instance import pose
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.methods import regional
from divpath.studies.gaps.protocol import Guarantee, Problem, Trial


class Additive(Guarantee):
    """MC − 2 ≤ MF_nc ≤ MF ≤ MC: Theorem 3 of Bérczi-Kovács, Gyimesi, Vass and Tapolcai.

    MC is the minimum cut, MF the most disjoint paths, and MF_nc the most that do not cross.
    """

    statement = "MC - 2 <= MF_nc <= MF <= MC"
    measure = "difference"
    families = ("additive-tight", "necklace", "cylinder", "plane")
    plane = True

    def obstacle(self, net: Network) -> str | None:
        return regional.obstacle(pose(net))

    def algorithm(self, trial: Trial) -> Result:
        # Where links cross in the drawing, the method uses an embedding of its own.
        drawn = trial.net.derived(drawn_plane) is not None
        options = _options_for("regional-dual", trial)
        return divpath.max_paths(trial.net, non_crossing=drawn, shorten=False, **options)

    def bound(self, trial: Trial) -> float:
        return 2

    def _exact_problems(self) -> dict[str, Problem]:
        return {"optimum": "max_paths", "cut": "min_cut"}

    def _gap(self, row: Mapping[str, Any]) -> float:
        return int(row["cut"] - row["found"])


@dataclass(frozen=True)
class AdditiveToOptimum(Additive):
    """The additive guarantee for the user's algorithm: its gap is to MF, and on any network.

    If a network is in the paper's class, its edits are ``confined`` to that class. So a
    counterexample that starts out planar is still planar after it is shrunk.
    """

    confined: bool = False

    def obstacle(self, net: Network) -> str | None:
        return super().obstacle(net) if self.confined else None

    def _gap(self, row: Mapping[str, Any]) -> float:
        return int(row["optimum"] - row["found"])

    def _around(self, net: Network) -> Guarantee:
        return AdditiveToOptimum(confined=super().obstacle(net) is None)


class Alpha(Guarantee):
    """MIN-SUM is within 2/(1+α) of α⁻-MIN-SUM: Theorem 2 of Yang, Zheng and Lu."""

    statement = "MIN-SUM / optimum <= 2/(1+alpha)"
    problem = "pair"
    families: ClassVar[tuple[str, ...]] = ("alpha-tight", "ladder", "mesh")

    def algorithm(self, trial: Trial) -> Result:
        options = {**self.question, **_options_for("min-sum", trial)}
        return divpath.pair(trial.net, None, None, trial.alpha or 0, **options)

    def _every_run(self, trial: Trial) -> Any:
        """Choose any pair of the least total length."""
        pairs = trial._solutions()  # type: ignore[attr-defined]
        return trial.best(pairs, lambda pair: trial.length(pair[0]) + trial.length(pair[1]))

    def bound(self, trial: Trial) -> float:
        return 2 / (1 + (trial.alpha or 0))


class AlphaPlus(Alpha):
    """MIN-SUM is within (1+α)/2α of α⁺-MIN-SUM, the shorter length plus α times the longer.

    A pair of total length L costs at least αL, and at most (1+α)L/2.
    """

    statement = "MIN-SUM / optimum <= (1+alpha)/(2 alpha)"
    question: ClassVar = {"discount": "longer"}
    families = ("alpha-plus-tight", "ladder", "mesh")
    alphas = (0.1, 0.25, 0.5, 0.75, 1.0)

    def bound(self, trial: Trial) -> float:
        return (1 + trial.alpha) / (2 * trial.alpha) if trial.alpha else math.inf


class DegreeFour(Guarantee):
    """With star risks and degree 4, half the most paths are found: section 6 of Bermond et al."""

    statement = "optimum / found <= 2"
    families = ("degree-4-tight", "braid", "stars")

    def obstacle(self, net: Network) -> str | None:
        found = structure(net)
        if found.non_star is not None:
            return f"risk {quoted(net.risks[found.non_star])} is not a star"
        return f"a node has {found.max_degree:,} links" if found.max_degree > 4 else None

    def algorithm(self, trial: Trial) -> Result:
        return divpath.max_paths(trial.net, shorten=False, **_options_for("bounded-degree", trial))

    def bound(self, trial: Trial) -> float:
        return 2


GUARANTEES: dict[str, Guarantee] = {
    "additive": Additive(),
    "alpha": Alpha(),
    "alpha-plus": AlphaPlus(),
    "degree-4": DegreeFour(),
}


def _options_for(method: str, trial: Trial) -> dict[str, Any]:
    options = {"solver": trial.solver, "time_limit": trial.time_limit}
    return {"method": method, "disjoint": trial.disjoint, **options}
