"""The solution of a user's model, and that of its LP relaxation."""

from collections import defaultdict
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from divpath.core.errors import InputError
from divpath.core.items import Items
from divpath.core.query import Query
from divpath.core.result import Path, Result
from divpath.display import html
from divpath.display.notebook import DRAWN_LINKS
from divpath.display.wording import amount
from divpath.io.files import PathLike, replacing
from divpath.modelling.proving import Proved
from divpath.modelling.statistics import SolveStatistics
from divpath.modelling.tree import Tree

SHOWN = 12  # rows of a table in a notebook
ZERO = 1e-7  # an LP's tolerance
# The constraints whose duals are drawn, with the kind of item that each is about.
PRICED = {"risk_has_one_owner": "risk", "link_has_one_path": "link", "node_has_one_path": "node"}

ByName = dict[str, dict[Any, float]]


@dataclass(frozen=True)
class _Drawn:
    """An answer that has a title and a picture."""

    def draw(self: Any, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw this on its network.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in.
        ax
            Matplotlib axes to draw on. By default, those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        InputError
            If there is no solution to draw, or the file cannot be written.

        Examples
        --------
        >>> import divpath
        >>> program = divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
        >>> program.solve_lp().draw().get_title()
        'The LP relaxation of k_paths: optimal, 10'
        """
        return self._draw_with(path, ax)

    def _draw_with(self: Any, path: PathLike | None, ax: Any, style: Any = None) -> Any:
        """Do the same as `draw`, in the style that `divpath.draw` was asked for."""
        from divpath.plots.relaxation import SolutionPicture, draw_solution

        query = self._query
        if query is None:
            raise InputError(f"there is no solution to draw: the status is {self.status}.")
        if not self._drawable:
            raise InputError(
                "a solution of your own model cannot be drawn: the meaning of its variables is "
                "unknown."
            )
        if query.end_sets is None:
            ends = [end for demand in query.demands for end in (demand.source, demand.target)]
        else:
            ends = query.end_sets.sources + query.end_sets.targets
        terminals = list(dict.fromkeys(ends))
        picture = SolutionPicture(query.asked_net, self._title(), terminals, **self._layers())
        return draw_solution(picture, path, ax, style)

    def _picture(self: Any) -> str:
        """Return the picture as HTML. Nothing, if there can be none."""
        if len(self._query.net.links) > DRAWN_LINKS:
            return ""
        try:
            return html.picture(self.draw().figure, self._title())
        except InputError:  # the model is the user's, or there are too many nodes to lay out
            return ""


@dataclass(frozen=True)
class Solution(_Drawn):
    """The solution of the model as it stood, side constraints included.

    Attributes
    ----------
    status, objective, bound
        These are about that model, and ``proof`` says what they rest on. The solution itself has
        been checked against the model.
    result
        The paths or the cut as a checked answer to the plain question, whose optimum may differ;
        so its own status is always "feasible". None if they are no such answer.
    paths
        In the order of the model's ``PATHS``.
    cut
        The "risks", "links" and "nodes" that fail.
    violation
        After ``solve(check=False)``, why there is no ``result``. A model of your own has neither
        ``result`` nor ``paths``, and this says how its optimum differs from the question's.

    Examples
    --------
    >>> import divpath
    >>> divpath.formulate("k_paths", divpath.read("example:luo-wang-2")).solve()
    Solution(status='optimal', objective=13.0, bound=13.0)
    """

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    objective: float | None = None
    bound: float | None = None
    result: Result | None = field(default=None, repr=False)
    _: KW_ONLY
    paths: list[Path] = field(default_factory=list, repr=False)
    cut: Items | None = field(default=None, repr=False)
    violation: str | None = field(default=None, repr=False)
    _query: Query | None = field(default=None, repr=False, compare=False)
    _drawable: bool = field(default=True, repr=False, compare=False)
    _run: SolveStatistics = field(default_factory=SolveStatistics, repr=False, compare=False)
    _proved: Proved | None = field(default=None, repr=False, compare=False)

    @property
    def proof(self) -> Literal["certificate", "solver"] | None:
        """What the status and the bound rest on. "certificate" needs ``solve(prove=True)``."""
        if self.status == "unknown" and self.bound is None:
            return None
        return "certificate" if self._proved and self._proved.complete else "solver"

    @property
    def tree(self) -> Tree | None:
        """The branch-and-bound tree of ``solve(prove=True)``."""
        return None if self._proved is None else self._proved.tree

    def write_proof(self, path: PathLike) -> None:
        """Save the proof in the VIPR format. ``divpath verify`` checks such a file.

        It holds the model as it was solved, and assumes the rows that were made on demand. If time
        ran out, it proves the bound that the tree had reached.

        Parameters
        ----------
        path
            The file, which is replaced.

        Raises
        ------
        InputError
            If there is no proof, or the file cannot be written.

        Examples
        --------
        >>> import divpath, tempfile
        >>> program = divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     program.solve(prove=True).write_proof(f"{folder}/pair.vipr")
        """
        if self._proved is None:
            raise InputError("there is no proof. Call solve(prove=True), with time enough.")
        with replacing(path) as temporary:
            temporary.write_bytes(self._proved.text.encode("ascii"))

    @property
    def stats(self) -> dict[str, Any]:
        """The size of the model, and the work of the solve.

        "variables", "constraints" and "nonzeros" are those that the engine had at the end, so
        fixed variables do not count. "cuts" are the rows among them that were made on demand.
        "root_bound" is the optimum of the LP relaxation, without the engine's own cuts. "nodes"
        are those of its trees, or CP-SAT's branches. "build_seconds" is the time of `formulate`,
        and "solve_seconds" that of `solve`. What is not known is None.
        """
        return self._run.stats

    def _layers(self) -> dict[str, Any]:
        return {"paths": [path.to_dict() for path in self.paths], "cut": self.cut or {}}

    def _title(self) -> str:
        if self._query is None:
            return f"The model: {self.status}"
        title = f"The model of {self._query.problem}: {self.status}, {self.objective:,.8g}"
        if self.status != "optimal" and self.bound:
            title += f" (bound {self.bound:,.8g})"
        return title

    def _repr_html_(self) -> str:
        text = html.paragraph(self._title(), strong=True)
        if self.violation:
            text += html.paragraph(f"This is no answer to the plain question: {self.violation}")
        if self._query is None or not self._drawable:
            return text
        net = self._query.asked_net
        if self.cut is not None:
            cut: Any = self.cut
            text += html.table([(kind, ", ".join(ids)) for kind, ids in cut.items() if ids])
        else:
            routes = ([net.label(net.nodes.position(n)) for n in p.nodes] for p in self.paths)
            rows = [
                (at, amount(net, path.length), " - ".join(route))
                for at, (path, route) in enumerate(zip(self.paths, routes, strict=True), 1)
            ]
            text += html.table(rows, ("path", "length", "nodes"))
        return text + self._picture()


@dataclass(frozen=True)
class LpSolution(_Drawn):
    """An optimum of a model's LP relaxation. Its numbers are by Pyomo name, and then by index.

    Attributes
    ----------
    status
        "unknown" if time ran out.
    objective
        The LP bound. Infinite if there is no solution, None if it is unknown.
    values
        Of the variables, such as ``values["uses"][1, "a-c", "a", "c"]``.
    duals
        Of the constraints: how fast the objective changes as a constraint's constant side grows.
        Where both sides have variables, it is the greater side that grows.
    reduced_costs
        The same for the bound at which a variable lies.

    Examples
    --------
    >>> import divpath
    >>> lp = divpath.formulate("min_cut", divpath.read("example:alpha-tight")).solve_lp()
    >>> lp, sum(lp.values["fails"].values())
    (LpSolution(status='optimal', objective=2.0), 2.0)
    """

    status: Literal["optimal", "infeasible", "unknown"]
    objective: float | None = None
    values: ByName = field(default_factory=dict, repr=False)
    duals: ByName = field(default_factory=dict, repr=False)
    reduced_costs: ByName = field(default_factory=dict, repr=False)
    _query: Query | None = field(default=None, repr=False, compare=False)
    _drawable: bool = field(default=True, repr=False, compare=False)

    def _layers(self) -> dict[str, Any]:
        """Return the flow of each path on each link, and the items that fail in part or have a
        price.
        """
        from divpath.plots.relaxation import ShadedItem

        flows: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        uses = self.values.get("uses") or self.values.get("flow", {})
        for (*path, link, _tail, _head), value in uses.items():
            if value > ZERO:
                flows[link][path[0] if path else 1] += value
        failing = self.values.get("fails", {}).items()
        items = [ShadedItem(kind, name, "fails", value) for (kind, name), value in failing]
        for constraint, kind in PRICED.items():
            duals = self.duals.get(constraint, {}).items()
            items += [ShadedItem(kind, name, "dual", dual) for name, dual in duals]
        shaded = [self._as_asked(item) for item in items if abs(item.value) > ZERO]
        return {"flows": flows, "shaded": shaded}

    def _as_asked(self, item: Any) -> Any:
        """Turn a risk back into the node that it stands for, if the query has lists of ends."""
        end_sets = self._query and self._query.end_sets
        if end_sets and item.kind == "risk" and item.name in end_sets.node_risks:
            return item._replace(kind="node", name=end_sets.node_risks[item.name])
        return item

    def _title(self) -> str:
        if self._query is None:
            return f"The LP relaxation: {self.status}"
        return f"The LP relaxation of {self._query.problem}: optimal, {self.objective:,.8g}"

    def _repr_html_(self) -> str:
        text = html.paragraph(self._title(), strong=True)
        if self._query is None:
            return text
        fractional = [row for row in _rows(self.values) if abs(row[1] - round(row[1])) > ZERO]
        priced = sorted(_rows(self.duals), key=lambda row: -abs(row[1]))
        tables = {("fractional variable", "value"): fractional, ("constraint", "dual"): priced}
        for header, rows in tables.items():
            cells = [(name, f"{number:.6g}") for name, number in rows[:SHOWN]]
            if len(rows) > SHOWN:
                cells.append((f"and {len(rows) - SHOWN:,} more", ""))
            if rows:
                text += html.table(cells, header)
        return text + self._picture()


def _rows(numbers: ByName) -> list[tuple[str, float]]:
    """List the nonzero numbers, each with the full name of its variable or constraint."""

    def spelled(index: Any) -> str:
        parts = index if isinstance(index, tuple) else [index]
        return "" if index is None else f"[{', '.join(map(str, parts))}]"

    return [
        (name + spelled(index), number)
        for name, part in numbers.items()
        for index, number in part.items()
        if abs(number) > ZERO
    ]
