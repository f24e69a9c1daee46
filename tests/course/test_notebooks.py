"""The lessons run, and their instances show what the text says that they show."""

import re
import statistics
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

from divpath import InputWarning
from divpath.course import all_paths
from tests.course.cells import LESSONS, cells


def run_lesson(week):
    names = {}
    for cell in cells(LESSONS[week], "code"):
        exec(cell, names)
    plt.close("all")
    return names


@pytest.mark.parametrize("week", sorted(LESSONS))
def test_a_lesson_has_all_its_parts(week):
    text = "\n".join(cells(LESSONS[week], "markdown"))
    lesson, _, exercises = text.partition("## Exercises")
    assert len(re.sub(r"(?s)\$\$.*?\$\$", "", lesson).split()) >= 800
    assert "## What to take away" in lesson
    assert "](../models/" in lesson
    checked = re.findall(r'(?m)^check\("([\d.]+)"', "\n".join(cells(LESSONS[week], "code")))
    assert checked == re.findall(r"### Exercise ([\d.]+):", exercises) != []


@pytest.mark.parametrize("week", sorted(LESSONS))
def test_a_lesson_introduces_what_its_code_takes_from_divpath(week):
    """A student may take the lessons in another order, so each must introduce its own tools."""
    text = "\n".join(cells(LESSONS[week], "markdown"))
    code = "\n".join(cells(LESSONS[week], "code"))
    patterns = [
        r"\b(divpath(?:\.\w+)+)\(",
        r"\.(arcs\w*|link_ends|link_lengths|links_of|risks_of)\b",
        r"\b(network|show|all_paths|Search|run|worst_case)\(",
        r"\b(disjoint|formulation|lazy|method|minimize|non_crossing|prove|avoid)=",
    ]
    used = {name for pattern in patterns for name in re.findall(pattern, code)}
    introduced = " ".join(re.findall(r"`([^`]+)`", text))
    assert [name for name in used if not re.search(rf"\b{name}\b", introduced)] == []
    if week != 5 and "NP-" in text:
        assert "](5-reductions.ipynb)" in text


@pytest.mark.slow
@pytest.mark.parametrize("week", sorted(LESSONS))
def test_every_picture_has_room_for_its_labels_and_no_blank_answer_passes(week, monkeypatch):
    from divpath import course

    figures, verdicts, make, check = [], [], Figure.__init__, course.check

    def recorded(figure, *arguments, **keywords):
        make(figure, *arguments, **keywords)
        figures.append(figure)

    monkeypatch.setattr(Figure, "__init__", recorded)
    monkeypatch.setattr(course, "check", lambda *call: verdicts.append(check(*call).passed))
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        run_lesson(week)
        for figure in figures:
            figure.draw_without_rendering()
    assert figures
    assert set(verdicts) == {False}


def test_1_the_greedy_algorithm_is_trapped_and_mengers_theorem_fails():
    lesson = run_lesson(1)
    first, *others = lesson["paths"]
    assert all(first.items & other.items for other in others)
    assert (lesson["pair"].value, lesson["most"], lesson["cut"]) == (8, 1, 2)


def test_2_the_relaxation_halves_the_paths_and_the_inequality_closes_the_gap():
    lesson = run_lesson(2)
    assert [lesson[name] for name in ("bound", "optimum", "better_bound")] == [9, 12, 12]
    assert lesson["flows"]["s-a"] == lesson["flows"]["s-b"] == "0.5 + 0.5"


def test_3_the_potentials_and_the_walk_prove_what_a_cut_cannot():
    lesson = run_lesson(3)
    assert lesson["dual_bound"](lesson["trap"], 2, lesson["potentials"]) == lesson["pair"].value
    assert (lesson["most"].value, lesson["cut"].value) == (2, 3)
    assert [step["risk"] for step in lesson["result"].certificate["walk"]] == lesson["walk"]


def test_4_one_example_is_nearly_tight_and_the_real_network_is_not():
    lesson = run_lesson(4)
    assert [ratios[0] for ratios in lesson["ratios"].values()] == [1.5, 100 / 52]
    assert len(lesson["typical"]) == len(lesson["poland"].nodes) - 1
    assert statistics.median(lesson["typical"].values()) == 1
    assert 1 < max(lesson["typical"].values()) < 1.2


def test_5_the_gadgets_answer_as_their_instances_do():
    lesson = run_lesson(5)
    assert [path.length for path in lesson["split"].paths] == [5, 5]
    assert (lesson["packing"].value, lesson["impossible"].status) == (2, "infeasible")


@pytest.mark.slow
def test_6_the_bounds_differ_and_the_weak_model_branches_more():
    lesson = run_lesson(6)
    strong, weak = lesson["bounds"].values()
    assert all(low < high - 0.5 for low, high in zip(weak, strong, strict=True))
    optima = list(lesson["optima"].values())
    assert max(np.subtract(optima, strong)) == pytest.approx(1.5)
    assert 3.5 < max(np.subtract(optima, weak)) <= 4
    few, many = lesson["tree_nodes"].values()
    assert all(small < large for small, large in zip(few, many, strict=True))
    assert many[-1] > 10 * few[-1]
    by_hand = [
        lesson["program_for"](lesson["small"], lesson[m]) for m in ("arc_flow", "aggregated")
    ]
    assert [program.lp_bound() for program in by_hand] == pytest.approx([2, 1.5])
    counterexample = lesson["report"].counterexample
    assert counterexample.row["fault"] == "tight"
    assert [(len(path.links), len(path.risks)) for path in all_paths(counterexample.network)] == [
        (2, 1)
    ]


def test_7_the_tree_has_every_kind_of_leaf_and_no_label_covers_another():
    lesson = run_lesson(7)
    search = lesson["search"]
    assert [(node.bound, search.outcome(node)) for node in search.solved if not node.children] == [
        (13, "incumbent"),
        (float("inf"), "infeasible"),
        (13, "pruned"),
        (13.5, "pruned"),
        (10, "incumbent"),
    ]
    assert lesson["best"].value == lesson["solution"].objective == 10
    axes = search.draw()
    axes.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * (9 + 8)  # each only itself


def test_8_few_constraints_are_needed():
    lesson = run_lesson(8)
    assert len(lesson["model"].path_is_cut) <= 8
    assert len(all_paths(lesson["grid"])) > 300
    assert len(lesson["failed"]) == lesson["solution"].objective == 3
    assert lesson["lp_bounds"] == {"potentials": 2.25, "path-cover": 3}


def test_9_both_methods_reach_the_optimum_without_all_the_paths():
    lesson = run_lesson(9)
    assert [lesson["lagrangian"]({"duct": price}) for price in (0, 2, 4, 6)] == [8, 10, 12, 10]
    assert 11.9 < max(lesson["bounds"]) <= 12 + 1e-9
    assert lesson["value"] == pytest.approx(12)
    assert len(lesson["columns"]) < len(lesson["paths"])


@pytest.mark.slow
def test_10_the_duals_are_those_of_the_text_and_the_conjecture_is_proved():
    lesson = run_lesson(10)
    assert lesson["duals"] == pytest.approx([4 / 3, 1, 0, 1 / 3], abs=1e-3)
    assert (lesson["report"].verdict, lesson["report"].gap) == ("proved", pytest.approx(7 / 6))
