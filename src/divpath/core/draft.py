"""A network under construction: where every reader's input is validated."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from divpath.core.arrays import Floats, Ints, Sets, ints
from divpath.core.errors import InputError, quoted, suggestion
from divpath.core.geometry import distances
from divpath.core.ids import Ids
from divpath.core.network import Network


def number(value: Any, what: str) -> float:
    """``value`` as a finite float."""
    try:
        if not isinstance(value, bool) and math.isfinite(parsed := float(value)):
            return parsed
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{what} is {quoted(value)}, which is not a finite number.")


class Draft:
    """Collects nodes, then links, then risks, all by id, and builds the `Network`."""

    def __init__(self, *, geographic: bool = False) -> None:
        self.geographic = geographic
        self.nodes: dict[str, int] = {}
        self.links: dict[str, int] = {}
        self.risks: dict[str, tuple[list[int], list[int]]] = {}
        self._labels: list[str | None] = []
        self._xy: list[tuple[float, float]] = []
        self._ends: list[int] = []
        self._lengths: list[float] = []

    def add_node(self, name: str, x: Any = None, y: Any = None, label: str | None = None) -> None:
        if name in self.nodes:
            raise InputError(f"two nodes have the id {quoted(name)}.")
        self.nodes[name] = len(self.nodes)
        self._labels.append(label)
        if x is None and y is None:
            self._xy.append((math.nan, math.nan))
        else:
            what = f"a coordinate of node {quoted(name)}"
            self._xy.append((number(x, what), number(y, what)))

    def add_link(self, name: str, source: str, target: str, length: Any = None) -> None:
        if name in self.links:
            raise InputError(f"two links have the id {quoted(name)}.")
        self._ends += _find(self.nodes, "node", (source, target), "link", name)
        self.links[name] = len(self.links)
        if length is not None:
            length = number(length, f"the length of link {quoted(name)}")
            if length < 0:
                raise InputError(f"link {quoted(name)} has the negative length {length:g}.")
        self._lengths.append(math.nan if length is None else length)

    def add_risk(self, name: str, links: Iterable[str], nodes: Iterable[str] = ()) -> None:
        if name in self.risks:
            raise InputError(f"two risks have the id {quoted(name)}.")
        self.risks[name] = (
            _find(self.links, "link", dict.fromkeys(links), "risk", name),
            _find(self.nodes, "node", dict.fromkeys(nodes), "risk", name),
        )

    def build(self, rotation: Mapping[str, Sequence[str]] | None = None, **fields: Any) -> Network:
        """``fields`` go to `Network` as they are."""
        ends, xy = ints(self._ends), np.array(self._xy).reshape(-1, 2)
        lengths = np.array(self._lengths, np.float64)
        drawn = distances(xy[ends[0::2]], xy[ends[1::2]], self.geographic)
        if not np.isnan(lengths).all():
            measure = {"lengths": _filled(lengths, _filled(drawn, 1.0)), "length_name": "length"}
        elif np.isnan(drawn).any():
            measure = {"lengths": np.ones(len(lengths))}
        else:
            unit = "km" if self.geographic else ""
            measure = {"lengths": drawn, "length_name": "coordinates", "length_unit": unit}
        return Network(
            nodes=Ids(self.nodes),
            links=Ids(self.links),
            risks=Ids(self.risks),
            ends=ends,
            risk_links=Sets.of(links for links, _ in self.risks.values()),
            risk_nodes=Sets.of(nodes for _, nodes in self.risks.values()),
            labels=tuple(self._labels) if any(self._labels) else None,
            xy=None if np.isnan(xy).all() else xy,
            geographic=self.geographic,
            rotation=None if rotation is None else self._darts(rotation, ends),
            **(measure | fields),
        )

    def _darts(self, rotation: Mapping[str, Sequence[str]], ends: Ints) -> Sets:
        rows = []
        for name, node in self.nodes.items():
            links = _find(self.links, "link", rotation.get(name, ()), "the rotation of", name)
            links = [link for link in links if ends[2 * link] != ends[2 * link + 1]]
            rows.append([2 * link + int(ends[2 * link] != node) for link in links])
        proper = np.flatnonzero(np.repeat(ends[0::2] != ends[1::2], 2)).tolist()
        darts = Sets.of(rows)
        if sorted(chain(*rows)) != proper or (ends[darts.members] != darts.owners).any():
            raise InputError("the rotation must list each node's own links, each once.")
        return darts


def _filled(values: Floats, fallback: Floats | float) -> Floats:
    return np.where(np.isnan(values), fallback, values)


def _find(known: dict[str, int], kind: str, names: Iterable[str], by: str, owner: str) -> list[int]:
    try:
        return [known[name] for name in names]
    except KeyError as missing:
        name = missing.args[0]
        raise InputError(
            f"{by} {quoted(owner)} names {kind} {quoted(name)}, which does not exist."
            + suggestion(name, known)
        ) from None
