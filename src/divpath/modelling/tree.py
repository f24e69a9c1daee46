"""The branch-and-bound tree that proves a solution, for a person to read."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from divpath.backends.proofs.search import Node, ProofSearch
from divpath.core.errors import counted
from divpath.display import html
from divpath.display.text import table
from divpath.io.files import PathLike

SHOWN = 60  # nodes, in print and in a notebook


@dataclass(frozen=True)
class TreeNode:
    """A node of a `Tree`.

    Attributes
    ----------
    number, parent, depth
        The root is number 0, with no parent, at depth 0.
    branch
        What it adds to its parent, such as "owns[1,duct] <= 0".
    bound
        The optimum of its LP, in the model's own objective. Infinite if there is no solution.
    reason
        "branched"; or why it was closed: "infeasible", "bound" if it can hold no better solution,
        "optimal" if it holds the best one besides; or "open", if time ran out.
    """

    number: int
    parent: int | None
    depth: int
    branch: str
    bound: float
    reason: Literal["branched", "infeasible", "bound", "optimal", "open"]


@dataclass(frozen=True, repr=False)
class Tree(Sequence[TreeNode]):
    """The nodes of a proof, each before its children. ``Solution.tree`` is one.

    Examples
    --------
    >>> import divpath
    >>> program = divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
    >>> root = program.solve(prove=True).tree[0]
    >>> root.bound, root.reason
    (10.0, 'branched')
    """

    nodes: list[TreeNode]

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the tree, with each node's bound, coloured by why it was closed.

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
            If the file cannot be written.

        Examples
        --------
        >>> import divpath
        >>> program = divpath.formulate("min_cut", divpath.read("example:alpha-tight"))
        >>> program.solve(prove=True).tree.draw().get_title()
        'A tree of 1 node: 1 optimal'
        """
        from divpath.plots.tree import DrawnNode, draw_tree

        drawn = []
        for node in self.nodes:
            variable = side = ""
            if node.branch:
                variable, relation, value = node.branch.rsplit(" ", 2)
                side = f"≤ {value}" if relation == "<=" else f"≥ {value}"
            drawn.append(
                DrawnNode(node.parent, node.depth, variable, side, node.bound, node.reason)
            )
        return draw_tree(drawn, self._title(), path, ax)

    def __getitem__(self, at: Any) -> Any:
        return self.nodes[at]

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def __str__(self) -> str:
        rows = [
            ("  " * node.depth + (node.branch or "root"), f"{node.bound:,.8g}", node.reason)
            for node in self.nodes[:SHOWN]
        ]
        lines = [self._title(), *table(rows, "<><")]
        if len(self) > SHOWN:
            lines.append(f"  and {len(self) - SHOWN:,} more")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return html.picture(self.draw().figure, self._title())

    def _title(self) -> str:
        reasons = Counter(node.reason for node in self.nodes)
        tally = ", ".join(f"{times:,} {reason}" for reason, times in reasons.items())
        return f"A tree of {counted(len(self), 'node')}: {tally}"


def tree_of(search: ProofSearch) -> Tree:
    matrix, best = search.driver.matrix, search.solution
    numbers: dict[Node | None, int] = {}
    nodes: list[TreeNode] = []
    for node, depth in _in_order(search.root):
        branch, bound = "", node.bound
        reason: Any = node.reason
        if node.parent is not None:
            column, most = node.parent.split
            side = f"<= {most}" if node is node.parent.children[0] else f">= {most + 1}"
            branch = f"{matrix.variables[column].name} {side}"
        if not matrix.satisfiable:
            reason, bound = "infeasible", math.inf
        elif reason == "bound" and best is not None:
            ranges = node.box.items()
            inside = all(least <= best[column] <= most for column, (least, most) in ranges)
            reason = "optimal" if inside else reason
        numbers[node] = len(nodes)
        bound = float(f"{matrix.objective(bound):.12g}")
        nodes.append(TreeNode(len(nodes), numbers.get(node.parent), depth, branch, bound, reason))
    return Tree(nodes)


def _in_order(root: Node) -> Iterator[tuple[Node, int]]:
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        yield node, depth
        stack += [(child, depth + 1) for child in reversed(node.children)]
