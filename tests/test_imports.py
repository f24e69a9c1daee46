"""No modules import each other in a circle, but through the conveniences that the linter lists."""

import tomllib

import grimp
import networkx as nx

from tests.support import ROOT


def test_there_is_no_circle():
    modules = grimp.build_graph("divpath", exclude_type_checking_imports=True, cache_dir=None)
    graph = nx.DiGraph({m: modules.find_modules_directly_imported_by(m) for m in modules.modules})
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    listed = project["tool"]["importlinter"]["contracts"][0]["ignored_imports"]
    graph.remove_edges_from(line.split(" -> ") for line in listed)
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []
