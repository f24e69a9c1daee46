"""What a guarantee states: a question, a class of networks, an algorithm and a bound."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from divpath.core.network import Network
from divpath.studies.gaps.trial import Trial as Trial

if TYPE_CHECKING:
    from divpath.studies.families import Family

Problem = Literal["max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"]
Version = Literal["directed-link", "directed-node", "undirected-link", "undirected-node"]


class Guarantee(ABC):
    """The claim that an algorithm stays within a bound of the optimum, on a class of networks.

    A subclass defines `algorithm` and `bound`, and overrides what else differs from the defaults.
    `measure_gaps` tests it, and `worst_case` proves it on small networks.
    ``docs/your-theorem.md`` is the guide.

    Attributes
    ----------
    problem : {"max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"}
        The question.
    question : dict
        Its keywords, such as ``{"k": 3, "disjoint": "node"}``, or ``{"demands": [("s", "t", 2)]}``.
        Without "demands", the study places those of ``disjoint_paths``, as ``trial.demands``.
    sense : {"min", "max"}, optional
        For a problem of your own, with `optimum` or `solutions`: which values are better.
    measure : {"ratio", "difference"}
        Whether the gap is the larger value divided by the smaller, or minus it.
    families : sequence
        The networks to try unless others are given: our names, ``module:name`` or functions.
    plane : bool
        Whether a search edits a planar network within its embedding. This skips no network.
    alphas, versions : sequence
        For ``pair``: the discounts and the versions at which each network is tried.
    statement : str
        The claim in a line, to head the report.

    Examples
    --------
    >>> import divpath
    >>> class OnePath(divpath.studies.Guarantee):
    ...     families = ["braid"]
    ...     def algorithm(self, trial):
    ...         return divpath.k_paths(trial.net, k=1)
    ...     def bound(self, trial):
    ...         return 4
    >>> divpath.studies.measure_gaps(OnePath, count=3, exact="auto").verdict
    'holds'
    """

    problem: ClassVar[Problem] = "max_paths"
    question: ClassVar[Mapping[str, Any]] = {}
    sense: ClassVar[Literal["min", "max"] | None] = None
    measure: ClassVar[Literal["ratio", "difference"]] = "ratio"
    families: ClassVar[Sequence["str | Family"]] = ()
    plane: ClassVar[bool] = False
    alphas: ClassVar[Sequence[float]] = (0.0, 0.25, 0.5, 0.75, 1.0)
    versions: ClassVar[Sequence[Version]] = (
        "directed-link",
        "directed-node",
        "undirected-link",
        "undirected-node",
    )
    statement: ClassVar[str] = ""

    @abstractmethod
    def algorithm(self, trial: Trial) -> Any:
        """Return the algorithm's answer, which is then checked and valued.

        Parameters
        ----------
        trial : Trial

        Returns
        -------
        Result, Solution, iterable, dict, number or None
            Paths, each a list of link ids or of nodes; None or no paths if it finds none. For
            ``min_cut``, a dict of ids under "risks", "links" and "nodes". A `Result` or a
            `Solution` serves for either. A number, such as an LP bound, is taken as it is, and may
            lie on either side of the optimum.

        Raises
        ------
        NotApplicableError
            To skip the trial. Any other exception is reported as a crash.
        """

    @abstractmethod
    def bound(self, trial: Trial) -> float:
        """Return the largest gap that is claimed.

        Parameters
        ----------
        trial : Trial
            The bound may depend on its network and on its α.

        Returns
        -------
        float
            Infinity claims nothing, and skips the trial.
        """

    def obstacle(self, net: Network) -> str | None:
        """Return the reason why a network is outside the class that the claim is about, or None.

        By default every network is in the class.

        Parameters
        ----------
        net : Network

        Returns
        -------
        str or None
            The reason, such as "a node has 5 links"; None for a network of the class.
        """
        return None

    def optimum(self, trial: Trial) -> Any:
        """Define this to replace the exact solve, for a problem that divpath does not pose.

        What it returns is trusted, and the report says so.

        Parameters
        ----------
        trial : Trial

        Returns
        -------
        number, answer or None
            The optimal value, or an optimal answer in a form that `solutions` may list. None if
            there is no solution.
        """
        raise NotImplementedError

    def solutions(self, trial: Trial) -> Iterable[Any]:
        """Define this to list the feasible answers of a problem that divpath does not pose.

        `worst_case` measures the algorithm against each of them. `measure_gaps` takes the best,
        unless `optimum` is defined too. The list is trusted to be complete, and the report says so.

        Parameters
        ----------
        trial : Trial

        Returns
        -------
        iterable
            Each answer is a number, which is its own value; a list of link ids, whose value is
            their total length; or a list of paths. Paths are valued as `problem` values them, or by
            their total length if the subclass does not set `problem`.
        """
        raise NotImplementedError

    # The rest serves our own studies.

    _subject: ClassVar[str] = "the algorithm"  # what messages call the code under test

    def _defines(self, member: str) -> bool:
        """Return whether a subclass, or the instance itself, gives this member."""
        owners = [kind for kind in type(self).__mro__ if kind is not Guarantee]
        return any(member in vars(owner) for owner in (self, *owners))

    def _every_run(self, trial: Trial) -> Any:
        """Run the algorithm for `worst_case`, with its choices made through the trial."""
        return self.algorithm(trial)

    def _exact_problems(self) -> dict[str, Problem]:
        """Return the questions that are solved exactly, by their columns."""
        return {"optimum": self.problem}

    def _gap(self, row: Mapping[str, Any]) -> float:
        smaller, larger = sorted([row["found"], row["optimum"]])
        if self.measure == "difference":
            return larger - smaller  # type: ignore[no-any-return]
        if smaller > 0:
            return larger / smaller  # type: ignore[no-any-return]
        return math.inf if larger else 1.0

    def _around(self, net: Network) -> "Guarantee":
        """Return the guarantee by which edits of this network are judged."""
        return self
