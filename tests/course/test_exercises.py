"""Each check accepts its solution, and refuses typical wrong answers with the right words."""

import pytest

from divpath import InputError
from divpath.course import check, network
from divpath.course.checks import CHECKS
from tests.course.cells import COURSE, LESSONS, cells, function_source
from tests.course.wrong_answers import WITHOUT_A_COUNTEREXAMPLE, WRONG


def feedback_on(exercise, old=(), new=()):
    """Check the solution, after replacing each old text in it by the new one."""
    if exercise[0].isdigit():
        name = LESSONS[int(exercise.partition(".")[0])].name
        setting, *solutions = cells(COURSE / "solutions" / name, "code")
        (solution,) = [cell for cell in solutions if f'check("{exercise}"' in cell]
    else:
        setting = function_source(exercise, "build") + "from divpath.course import check"
        solution = function_source(f"solutions/{exercise}", "answer")
        solution += f'check("{exercise}", answer)'
    for before, after in [(old, new)] if isinstance(old, str) else zip(old, new, strict=True):
        assert before in solution
        solution = solution.replace(before, after)
    names = {}
    exec(setting + "\n" + solution.replace("\ncheck(", "\nfeedback = check("), names)
    return names["feedback"]


def marked(exercise, *more):
    """The exercises on the pages of models/ share one check, so they can wait for CI."""
    marks = [] if exercise[0].isdigit() else [pytest.mark.slow]
    return pytest.param(exercise, *more, marks=marks, id=exercise)


@pytest.mark.parametrize("exercise", [marked(exercise) for exercise in CHECKS])
def test_the_solution_passes(exercise):
    assert len(WRONG[exercise]) >= 2
    feedback = feedback_on(exercise)
    assert feedback.passed, feedback


@pytest.mark.parametrize(
    ("exercise", "old", "new", "words"),
    [marked(exercise, *edit) for exercise, edits in WRONG.items() for edit in edits],
)
def test_a_wrong_answer_is_refused(exercise, old, new, words):
    feedback = feedback_on(exercise, old, new)
    assert not feedback.passed
    assert words in feedback.message
    assert feedback.draw or words in WITHOUT_A_COUNTEREXAMPLE


@pytest.mark.parametrize("taken", ["pop()", "pop(0)"])
@pytest.mark.parametrize("values", ["(1, 0)", "(0, 1)"])
def test_a_search_is_judged_by_its_pruning_and_not_by_its_order(taken, values):
    assert feedback_on("7.2", ("pop()", "(1, 0)"), (taken, values)).passed
    old, new, words = WRONG["7.2"][0]
    assert words in feedback_on("7.2", (*old, "pop()", "(1, 0)"), (*new, taken, values)).message


@pytest.mark.slow
@pytest.mark.parametrize("exercise", CHECKS)
def test_a_counterexample_is_drawn(exercise):
    old, new, _ = WRONG[exercise][0]
    assert "<img" in feedback_on(exercise, old, new)._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize("page", [exercise for exercise in CHECKS if not exercise[0].isdigit()])
def test_the_unchanged_model_of_a_page_does_not_answer_its_exercise(page):
    names = {}
    exec(function_source(page, "build"), names)
    assert not check(page, names["build"]).passed


def test_a_loose_model_is_shown_its_own_paths():
    feedback = feedback_on("2.1", "for p in model.PATHS", "for p in [1]")
    assert "The picture shows your model's solution." in feedback.message
    net, paths = feedback.draw.args
    first, second = ({node for e in path.links for node in net.link_ends[e]} for path in paths)
    assert first & second > {"s", "t"}
    assert f"it has the optimum {sum(path.length for path in paths):g}," in feedback.message


def test_a_false_cut_is_shown_with_a_path_that_survives_it():
    old, new, _ = WRONG["6.1"][0]
    feedback = feedback_on("6.1", old, new)
    assert "side[t]" in feedback.message
    _, (path,) = feedback.draw.args
    assert path.items.isdisjoint(feedback.draw.keywords["failed"])


@pytest.mark.parametrize("exercise", ["5.2", "min-cut", "path-cover"])
def test_an_exercise_about_a_cut_draws_the_students_cut(exercise):
    old, new, _ = WRONG[exercise][0]
    feedback = feedback_on(exercise, old, new)
    assert f"the optimum {len(feedback.draw.keywords['failed'])}" in feedback.message


def test_a_weak_model_is_shown_its_fractional_solution():
    old, new, _ = WRONG["2.2"][0]
    assert feedback_on("2.2", old, new).draw.keywords["labels"]["1-t"] == "0.5 + 0.5"


def test_a_model_with_other_names_is_shown_a_true_optimum():
    names = {}
    exec(function_source("k-paths", "build").replace("uses", "x"), names)
    assert "The picture shows a true optimum." in check("2.1", names["build"]).message


@pytest.mark.parametrize("result", [None, "yes", {"x": None}, [[]]])
def test_a_result_of_the_wrong_kind_gets_a_message(result):
    for exercise in CHECKS:
        assert check(exercise, lambda *_: result).message.startswith("not right yet.")


def test_a_crash_names_its_line():
    def crashing(first, second):
        return first.colour

    def crashing_at_1(alpha):
        return (1 - alpha**2) / (2 * alpha * (1 - alpha))

    assert "AttributeError, at the line `return first.colour`" in check("1.1", crashing).message
    assert "Called with 1, your function raised" in check("4.3", crashing_at_1).message


def test_bad_arguments_are_explained():
    with pytest.raises(InputError, match=r'no exercise "1\.9"'):
        check("1.9", print)
    with pytest.raises(InputError, match="without calling it"):
        check("4.3", 1.5)
    with pytest.raises(InputError, match="named by its two ends"):
        network({"st": 1})
    with pytest.raises(InputError, match="must have a list of links"):
        network({"s-t": 1}, {"duct": "s-t"})
    with pytest.raises(InputError, match="must give the links of each risk"):
        network({"s-t": 1}, [["s-t"]])
    assert "returned None, and not a Pyomo model" in check("2.1", lambda *_: None).message


def test_a_risk_may_name_a_link_from_either_end():
    links = {"s-a": 1, "a-t north": 1, "a-b": 1, "b-a": 2}
    net = network(links, {"duct": ["a-s", "t-a north"], "one": ["a-b"], "other": ["b-a"]})
    held = {risk: list(links) for risk, links in net.links_of.items()}
    assert held == {"duct": ["s-a", "a-t north"], "one": ["a-b"], "other": ["b-a"]}
