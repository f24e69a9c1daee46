"""What every problem returns."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from divpath.core.arrays import Ints
from divpath.core.network import Network

FORMAT = "divpath-result/1"


@dataclass(frozen=True)
class Path:
    """A simple path from the source to the target, by ids."""

    nodes: list[str]
    links: list[str]
    length: float

    def to_dict(self) -> dict[str, Any]:
        return {"nodes": list(self.nodes), "links": list(self.links), "length": self.length}


def spelled_out(net: Network, paths: Sequence[Ints]) -> list[Path]:
    """Paths of darts, by ids."""
    if not paths:
        return []
    darts, source = np.concatenate(paths), net.nodes[net.ends[paths[0][0]]]
    nodes, links = net.nodes.take(net.ends.take(darts ^ 1)), net.links.take(darts >> 1)
    lengths = net.lengths.take(darts >> 1)
    return [
        Path([source, *nodes[start:end]], links[start:end], float(lengths[start:end].sum()))
        for start, end in pairwise([0, *accumulate(map(len, paths))])
    ]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """An answer that has passed the checker. ``docs/results.md`` explains each attribute."""

    problem: str
    query: dict[str, Any]
    status: str
    value: float | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None
    paths: list[Path] = field(default_factory=list)
    cut: dict[str, list[str]] | None = None
    method: str
    solver: str | None = None
    proof: str | None = None
    certificate: dict[str, Any] | None = None
    ignored_risks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stopped: str | None = None
    seconds: float = 0.0
    # The keys that only some questions have.
    shared: dict[str, list[str]] | None = None
    guarantee: float | None = None
    frontier: list[dict[str, Any]] | None = None

    def __repr__(self) -> str:
        return f"<Result {self.problem}: {self.status}, value {self.value}, proof {self.proof}>"

    def to_dict(self) -> dict[str, Any]:
        """The ``divpath-result/1`` form, ready for `json.dump`. It shares nothing with this."""
        return {key: _copied(value) for key, value in self.view().items()}

    def view(self) -> Mapping[str, Any]:
        """`to_dict` without the copying, for code in the package that only reads."""
        return {"format": FORMAT, **vars(self), "paths": [path.to_dict() for path in self.paths]}


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(inner) for key, inner in value.items()}
    if isinstance(value, list):
        nested = value and isinstance(value[0], dict | list)
        return [_copied(inner) for inner in value] if nested else list(value)
    return deepcopy(value)
