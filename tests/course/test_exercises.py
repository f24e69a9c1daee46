"""Each check accepts its solution, and refuses typical wrong answers with the right words."""

import pytest

from divpath import InputError
from divpath.course import check, network
from divpath.course.checks import CHECKS
from tests.course.cells import COURSE, LESSONS, cells, function_source
from tests.course.wrong_answers import WRONG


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


@pytest.mark.parametrize("result", [None, "yes", {"x": None}, [[]]])
def test_a_result_of_the_wrong_kind_gets_a_message(result):
    for exercise in CHECKS:
        assert check(exercise, lambda *_: result).message.startswith("not right yet.")


def test_a_crash_names_its_line():
    def crashing(first, second):
        return first.colour

    assert "AttributeError, at the line `return first.colour`" in check("1.1", crashing).message


def test_bad_arguments_are_explained():
    with pytest.raises(InputError, match=r'no exercise "1\.9"'):
        check("1.9", print)
    with pytest.raises(InputError, match="without calling it"):
        check("4.3", 1.5)
    with pytest.raises(InputError, match="named by its two ends"):
        network({"st": 1})
