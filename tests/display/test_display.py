"""Results and networks before people: printed, in a notebook, and on axes."""

from itertools import combinations

import pytest
from matplotlib.figure import Figure

import divpath
from divpath.cli import run
from tests.support import network


def test_a_result_prints_as_the_command_does(capsys):
    run(["min-cut", "example:luo-wang-1", "--disjoint", "node"])
    result = divpath.min_cut(divpath.read("example:luo-wang-1"), disjoint="node")
    assert str(result).split("Method")[0] == capsys.readouterr().out.split("Method")[0]


def test_a_cut_node_is_named_once():
    cut = divpath.min_cut(network("s-v s-v' v-t v-t'"), "s", "t", disjoint="node")
    assert str(cut).splitlines()[1] == "  node  v"


def test_notebooks_get_a_table_and_a_picture_with_names_as_text():
    net = network("s-<b> <b>-t s-t")
    plan = divpath.studies.plan(net, [divpath.Demand("s", "<b>", 3)])
    assessed = divpath.assess(net, [["s", "<b>"], ["s", "t", "<b>"]])
    for thing in (
        net,
        divpath.k_paths(net, "s", "t"),
        divpath.pair_sweep(net, "s", "t"),
        plan,
        assessed,
    ):
        shown = thing._repr_html_()
        assert all(part in shown for part in ("<table>", "&lt;b&gt;", "data:image/png"))


@pytest.mark.parametrize(
    ("labels", "text"), [(True, "s-a"), ("length", "7"), ("risks", "duct"), ({"a-t": 0.5}, "0.5")]
)
def test_drawing_on_given_axes(labels, text):
    net, axes = network("s-a:7 a-t", {"duct": "s-a"}), Figure().add_subplot()
    assert divpath.plots.draw(net, ax=axes, link_labels=labels) is axes
    assert text in [label.get_text() for label in axes.texts]


def test_a_disk_is_placed_in_words_and_on_the_map():
    ends = ["Madrid", "Stockholm"]
    net = divpath.with_disks(divpath.read("topohub:sndlib/nobel-eu"), 100, protect=ends)
    result = divpath.max_paths(net, *ends)
    assert f"{result.cut['risks'][0]} (a disk near " in str(result)
    assert len(divpath.plots.draw(net, result).patches) == 2


def test_models_findings_and_audits_get_a_picture():
    net = divpath.read("example:luo-wang-1")
    finding = divpath.gadgets.crosscheck(divpath.gadgets.Partition((1, 1)))
    program = divpath.formulate("k_paths", net)._repr_html_()
    assert all(part in program for part in ("subject to", "data:image/png"))
    for thing in (finding, divpath.studies.audit(net)):
        assert all(part in thing._repr_html_() for part in ("<table>", "data:image/png"))
    assert not any(key.startswith("_") for key in finding.to_dict())


def test_solutions_and_assessments_are_drawn_with_labels():
    net = divpath.read("example:luo-wang-1")
    program = divpath.formulate("k_paths", net)
    solution = program.solve()
    for answer in (solution, program.solve_lp(), divpath.assess(net, solution.paths)):
        axes = divpath.plots.draw(net, answer, link_labels="risks")
        assert "c, c'" in [label.get_text() for label in axes.texts]
        assert len(axes.get_legend().texts) >= 2


def test_labels_of_crossing_links_stand_apart():
    net = divpath.read("example:alpha-tight")
    axes = divpath.plots.draw(net, link_labels=True)
    axes.figure.draw_without_rendering()
    texts = [text for text in axes.texts if text.get_visible()]
    assert len({text.xy for text in texts if text.get_text() in net.links}) == len(net.links)


def test_what_cannot_be_drawn_is_refused():
    net = divpath.read("example:luo-wang-1")
    other = divpath.k_paths(divpath.read("example:alpha-tight"))
    for arguments, message in [
        ([other], "which this network lacks"),
        (["map.png"], "goes in path="),
        ([None, Figure().add_subplot()], "go in ax="),
    ]:
        with pytest.raises(divpath.InputError, match=message):
            divpath.plots.draw(net, *arguments)


@pytest.mark.filterwarnings("ignore:The figure has no room")
@pytest.mark.parametrize("inches", [2.5, 3.5, 8])
def test_a_map_fits_its_figure_at_any_size(inches):
    net, figure = divpath.read("topohub:sndlib/germany50"), Figure((inches, inches))
    result = divpath.k_paths(net, "Hamburg", "Muenchen")
    axes = divpath.plots.draw(net, result, ax=figure.add_subplot())
    figure.draw_without_rendering()
    shown = {text.get_text(): text.get_window_extent() for text in axes.texts if text.get_visible()}
    assert {"Hamburg", "Muenchen"} <= set(shown)
    assert not any(one.overlaps(other) for one, other in combinations(shown.values(), 2))
    for box in (axes.title.get_window_extent(), axes.get_legend().get_window_extent()):
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners())


def test_the_switches_of_a_drawing(tmp_path):
    net = divpath.read("example:luo-wang-1")
    result = divpath.k_paths(net)
    bare = divpath.plots.draw(net, result, labels=False, title=False, legend=False)
    assert (len(bare.texts), bare.get_title(), bare.get_legend()) == (0, "", None)
    divpath.plots.draw(net, result, tmp_path / "map.pdf")
    assert b"/Type3" not in (tmp_path / "map.pdf").read_bytes()
