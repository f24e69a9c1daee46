"""The public questions, one object each: the keywords that each takes, and what they mean.

Code that treats the questions differently asks the object, and does not compare names.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from divpath.core.arguments import whole
from divpath.core.demand import MOST_PATHS, Demand
from divpath.core.errors import InputError, listing, quoted
from divpath.core.objective import (
    MINIMIZED,
    Discounted,
    LeastCut,
    MostPaths,
    Objective,
    TradeOffs,
    minimized,
)

COMMON_KEYWORDS = ("disjoint", "ignore_unavoidable", "avoid", "limits", "capacities")

Keywords = Mapping[str, Any]


class Question(ABC):
    """A kind of question. A `Query` is one such question about one network."""

    name: ClassVar[str]  # of its function, and the "problem" of its results
    defaults: ClassVar[Keywords]  # its own keywords; every question takes `COMMON_KEYWORDS` too
    paths: ClassVar[int] = 2  # in its demand, unless k says otherwise; 1 if the number is sought
    maximises: ClassVar[bool] = False  # a larger value is better
    seeks_cut: ClassVar[bool] = False  # the answer is a cut, and not a list of paths
    has_demands: ClassVar[bool] = False  # it takes a list of demands in place of two terminals
    has_alpha: ClassVar[bool] = False  # the cost discounts one path by a factor alpha
    takes_end_sets: ClassVar[bool] = False  # a terminal may be a list of nodes

    @abstractmethod
    def objective(self, keywords: Keywords) -> Objective: ...

    def demands(self, s: object, t: object, keywords: Keywords) -> object:
        """Return the demand between the two terminals, or the list of demands."""
        return Demand(s, t, whole("k", keywords.get("k", self.paths), 1, MOST_PATHS))

    def with_defaults(self, keywords: Keywords) -> dict[str, Any]:
        """Return these keywords and the defaults of the others.

        One that it does not take is an error.
        """
        known = [*self.defaults, *COMMON_KEYWORDS]
        for name in keywords:
            if name not in known:
                raise InputError(
                    f"{self.name} takes no {quoted(name)}. It takes {listing(known, len(known))}."
                )
        return {**self.defaults, **keywords}


class MaxPathsQuestion(Question):
    """The most disjoint paths between two terminals."""

    name = "max_paths"
    defaults: ClassVar[Keywords] = {"non_crossing": False}
    paths = 1
    maximises = True
    takes_end_sets = True

    def objective(self, keywords: Keywords) -> Objective:
        return MostPaths()


class MinCutQuestion(Question):
    """The fewest items whose loss separates two terminals."""

    name = "min_cut"
    defaults: ClassVar[Keywords] = {"weights": None}
    paths = 1
    seeks_cut = True
    takes_end_sets = True

    def objective(self, keywords: Keywords) -> Objective:
        if keywords.get("limits"):
            raise InputError(
                "min_cut takes no limits: a cut leaves no path at all. max_paths does."
            )
        return LeastCut()


class KPathsQuestion(Question):
    """The best k disjoint paths between two terminals."""

    name = "k_paths"
    defaults: ClassVar[Keywords] = {
        "k": 2,
        "minimize": "length",
        "non_crossing": False,
        "weights": None,
        "overlap": None,
    }
    takes_end_sets = True

    def objective(self, keywords: Keywords) -> Objective:
        return minimized(keywords["minimize"], [name for name in MINIMIZED if name != "unrouted"])


class PairQuestion(Question):
    """The disjoint pair of least cost, where the length of one path is discounted."""

    name = "pair"
    defaults: ClassVar[Keywords] = {
        "alpha": None,
        "discount": "shorter",
        "weights": None,
        "overlap": None,
    }
    has_alpha = True

    def objective(self, keywords: Keywords) -> Objective:
        return Discounted.checked(keywords["alpha"], keywords["discount"])


class SweepQuestion(Question):
    """Every disjoint pair that no other pair dominates."""

    name = "pair_sweep"
    defaults: ClassVar[Keywords] = {"discount": "shorter"}

    def objective(self, keywords: Keywords) -> Objective:
        return TradeOffs(keywords["discount"])


class DisjointPathsQuestion(Question):
    """Disjoint paths for several demands."""

    name = "disjoint_paths"
    defaults: ClassVar[Keywords] = {
        "demands": None,
        "minimize": "length",
        "spread": None,
        "existing": (),
        "weights": None,
        "overlap": None,
    }
    has_demands = True

    def objective(self, keywords: Keywords) -> Objective:
        return minimized(keywords["minimize"], [name for name in MINIMIZED if name != "risks"])

    def demands(self, s: object, t: object, keywords: Keywords) -> object:
        """Return the list of demands, which is given in the place of ``s`` or by its keyword."""
        if t is not None or (s is not None and keywords["demands"] is not None):
            raise InputError("disjoint_paths takes one list of divpath.Demand in place of s and t.")
        return keywords["demands"] if s is None else s


QUESTIONS: dict[str, Question] = {
    question.name: question
    for question in (
        MaxPathsQuestion(),
        MinCutQuestion(),
        KPathsQuestion(),
        PairQuestion(),
        SweepQuestion(),
        DisjointPathsQuestion(),
    )
}
