"""The paragraphs that the questions' docstrings share."""

from collections.abc import Callable
from inspect import cleandoc
from typing import Any, Literal, TypeVar

from divpath.core.errors import quoted
from divpath.methods import registry

F = TypeVar("F", bound=Callable[..., Any])

PARAGRAPHS = {
    "net": """net
    The network, from `read`, `Network.from_dict` or `Network.from_networkx`.""",
    "terminals": """s, t
    The source and the target, by id or label. None means the one that the network names.""",
    "terminal_sets": """s, t
    The source and the target, by id or label. None means the one that the network names. Either
    may be a list of nodes: each path then starts at any of the sources and ends at any of the
    targets. With ``disjoint="node"``, a node of a list serves one path.""",
    "sharing": """disjoint
    Paths never share a listed risk. With "link" they share no link either, with "node" no inner
    node, and with "risk" anything else.
ignore_unavoidable
    Set aside, and list, the risks that the paths cannot avoid.
avoid
    Nodes, links and risks that no path may touch: a list of ids or labels, or a dictionary of the
    lists "nodes", "links" and "risks".""",
    "limits": """limits
    For each path: a link attribute, "length" or "hops", with its greatest total or with
    (least, most), as in ``{"delay": 12, "hops": (3, 8)}``.""",
    "weights": """weights
    What each item counts for, in place of 1: ``{"duct-4": 5}``, with names as in ``avoid``; or
    under "risks", "links" and "nodes", a number for all or such a mapping; or the name of an
    attribute. "availability" is −log of it. An infinite weight is never shared, touched or cut.""",
    "capacities": """capacities
    How many paths may touch each item, in place of 1: ``{"duct-4": 2}``, or by kind, or the name
    of an attribute. A cut costs the sum of its items' capacities.""",
    "overlap": """overlap
    The paths may share this many items or, with ``weights``, items of this total weight. The
    result's ``shared`` lists them.""",
    "best": """best
    How many answers to list, in order, as ``alternatives``. There may be fewer.""",
    "solving": """method
    "auto" is always exact. A named method runs alone, and reports the bounds that it proves:
    METHODS.
    So does your own function ``run(search)``, a module that has one, or a ``Method``.
solver
    "highs", "cpsat" or another Pyomo solver, wherever an integer program is solved.
time_limit
    Seconds, after which the best answer so far comes back with true bounds.
prove
    Go on until the checker can prove the status from a certificate, or time runs out.
formulation
    The integer program, wherever one is solved: see `formulate`. By default, the best one.""",
    "raises": """Raises
------
InputError
    If an argument is wrong, or names something that the network lacks.
NotApplicableError
    If the named method does not apply.
KeyboardInterrupt
    On Ctrl-C, with the best answer so far as its attribute ``result``.""",
}


def documented(question: F) -> F:
    """Replace each ``{name}`` in the docstring by that paragraph."""
    text = cleandoc(question.__doc__ or "")
    for name, paragraph in PARAGRAPHS.items():
        text = text.replace(f"{{{name}}}", paragraph)
    methods = registry.named(question.__name__) if "METHODS" in text else ()
    question.__doc__ = text.replace("METHODS", ", ".join(map(quoted, methods)))
    if methods:  # the registry knows them, so a type checker cannot; `help` shows them
        question.__annotations__["method"] = Literal[("auto", *methods)]
    return question
