"""Every function and test that ``docs/papers.md`` names exists, and one of its corrections."""

import ast
import math
import pkgutil
import re

import pytest

from divpath import max_paths
from divpath.algorithms.regional.dual import regional_dual
from divpath.algorithms.regional.potentials import bellman_ford
from divpath.core.faces import drawn_plane
from divpath.core.instance import pose
from tests.support import ROOT, network

PAGE = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")
CELLS = [line.split("|")[1:-1] for line in PAGE.splitlines() if line.startswith("|")]
ROWS = [[cell.strip() for cell in row] for row in CELLS if row[2].strip() not in ("code", "---")]
CODE = sorted({name for row in ROWS for name in re.findall(r"`([^`]+)`", row[2])})
TESTS = sorted(set(re.findall(r"`([^`]*(?:::|\.py)[^`]*)`", PAGE)))


def test_each_row_has_code_and_a_test_or_says_why_not():
    assert ROWS
    for item, _, code, test in ROWS:
        assert code.startswith("No code: ") or (code.startswith("`") and "::" in test), item


@pytest.mark.parametrize("name", CODE)
def test_the_code_exists(name):
    assert callable(pkgutil.resolve_name(f"divpath.{name}"))


@pytest.mark.parametrize("name", TESTS)
def test_the_test_exists(name):
    file, function = name.split("::")
    module = ast.parse((ROOT / "tests" / file).read_text(encoding="utf-8"))
    assert function in [node.name for node in module.body if isinstance(node, ast.FunctionDef)]


def test_one_path_exists_beside_a_negative_cycle():
    """Two regions spiral in opposite senses: the cycle goes out by one and back by the other."""
    rings = range(1, 8)
    xy = {"s": (0, 0), "t": (0, 20)} | {
        f"v{ring}_{at}": (ring * math.sin(at * math.tau / 3), ring * math.cos(at * math.tau / 3))
        for ring in rings
        for at in range(3)
    }

    def spoke(ring, at):
        return f"v{ring}_{at % 3}-v{ring + 1}_{at % 3}"

    def rim(ring, at):
        return f"v{ring}_{at % 3}-v{ring}_{(at + 1) % 3}"

    links = ["s-v1_0", "v7_0-t", *(rim(ring, at) for ring in rings for at in range(3))]
    links += [spoke(ring, at) for ring in rings[:-1] for at in range(3)]
    risks = {
        "clockwise": " ".join(f"{rim(r, r - 1)} {spoke(r, r)}" for r in rings[:-1]),
        "counter": " ".join(f"{rim(r, 1 - r)} {spoke(r, 1 - r)}" for r in rings[:-1]),
    }
    net = network(" ".join(links), risks, xy=xy, source="s", target="t")
    instance = pose(net, disjoint="risk")
    dual = regional_dual(instance, drawn_plane(net), instance.first_route)
    assert (dual.separator, len(dual.scattered_items)) == (-1, 0)
    cycle = bellman_ford(dual.graph, 1, instance.deadline).cycle
    assert cycle is not None
    assert (dual.graph.head[cycle] < dual.regional_vertices).all()
    assert max_paths(net, disjoint="risk", method="regional-dual").value == 1
