"""Figures for slides and exams: TikZ, the font size, and labels that find no room."""

import shutil
import subprocess
import warnings

import matplotlib
import pytest
from matplotlib.figure import Figure

import divpath
from divpath.plots import draw
from tests.support import network

AWKWARD = {
    "format": "divpath/1",
    "nodes": [{"id": "s"}, {"id": "50% & $x_1$, ]"}, {"id": "Łódź #2"}, {"id": "t"}],
    "links": [
        {"id": "a\\b", "source": "s", "target": "50% & $x_1$, ]", "length": 7},
        {"id": "b", "source": "50% & $x_1$, ]", "target": "t", "length": 2},
        {"id": "c", "source": "s", "target": "Łódź #2", "length": 1},
        {"id": "d", "source": "Łódź #2", "target": "t", "length": 1},
        {"id": "e", "source": "Łódź #2", "target": "t", "length": 3},
    ],
    "risks": [{"id": "[duct_{1}", "links": ["b", "e"]}],
    "directed": True,
}


def test_a_link_shows_its_length_and_its_risks():
    net = network("s-a:7 a-t:2", {"duct": "s-a"})
    texts = [text.get_text() for text in draw(net, link_labels=["length", "risks"]).texts]
    assert {"7\nduct", "2"} <= set(texts)


def test_the_font_size_of_matplotlib_is_honoured():
    net = divpath.read("example:alpha-tight")
    with matplotlib.rc_context({"font.size": 14}):
        axes = draw(net, divpath.k_paths(net), link_labels="length")
    texts = [axes.title, *axes.get_legend().texts, *(t for t in axes.texts if t.get_text())]
    assert {text.get_fontsize() for text in texts} == {14}


def test_a_warning_counts_the_labels_that_find_no_room():
    net, figure = divpath.read("topohub:sndlib/nobel-eu"), Figure((2.5, 2.5))
    with pytest.warns(divpath.InputWarning, match="no room for") as caught:
        axes = draw(net, ax=figure.add_subplot(), link_labels=True)
    hidden = [text for text in axes.texts if not text.get_visible()]
    assert [f"for {len(hidden)} labels" in str(own.message) for own in caught] == [True]


def test_labels_that_fit_draw_no_warning(tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", divpath.InputWarning)
        draw(divpath.read("example:alpha-tight"), None, tmp_path / "a.png", link_labels="length")
    assert not caught


def test_a_tikz_picture_has_every_node_link_and_label(tmp_path):
    net = network("s-a:7 a-t:2 s-t:4", {"duct": "s-a"})
    draw(net, divpath.k_paths(net, "s", "t"), tmp_path / "a.tex", link_labels=["length", "risks"])
    text = (tmp_path / "a.tex").read_text(encoding="utf-8")
    counts = [text.count(start) for start in ("\\node[vertex", "\\draw[link]", "[link label]")]
    assert counts == [3, 3, 3]
    assert "{7\\\\duct}" in text
    assert "\\draw[route, path1] (n0) -- (n2);" in text


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs LaTeX")
def test_tikz_pictures_compile(tmp_path):
    awkward = divpath.Network.from_dict(AWKWARD)
    draw(
        awkward, divpath.k_paths(awkward, "s", "t"), tmp_path / "0.tex", link_labels=["id", "risks"]
    )
    draw(awkward, divpath.min_cut(awkward, "s", "t", disjoint="node"), tmp_path / "1.tex")
    ends = ["Madrid", "Stockholm"]
    disks = divpath.with_disks(divpath.read("topohub:sndlib/nobel-eu"), 100, protect=ends)
    draw(disks, divpath.max_paths(disks, *ends), tmp_path / "2.tex")
    body = "\n\n".join(f"\\input{{{number}.tex}}" for number in range(3))
    document = (
        f"\\documentclass{{article}}\\usepackage{{tikz}}\\begin{{document}}{body}\\end{{document}}"
    )
    (tmp_path / "all.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert (tmp_path / "all.pdf").stat().st_size > 1000
