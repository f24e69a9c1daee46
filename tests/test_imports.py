"""Every import that can run is counted, those inside functions too."""

import grimp
import networkx as nx

# A network converts and shows itself, so its circle may reach into these packages.
AROUND_THE_NETWORK = {"core", "display", "hazards", "io", "plots"}


def test_the_only_circle_is_the_small_one_through_the_network():
    modules = grimp.build_graph("divpath", exclude_type_checking_imports=True, cache_dir=None)
    graph = nx.DiGraph({m: modules.find_modules_directly_imported_by(m) for m in modules.modules})
    (circle,) = (part for part in nx.strongly_connected_components(graph) if len(part) > 1)
    assert "divpath.core.network" in circle
    assert {module.split(".")[1] for module in circle} <= AROUND_THE_NETWORK
    assert len(circle) <= 36
