"""Check the answer to an exercise, and say what is wrong with it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from divpath.core.errors import InputError, listing, quoted
from divpath.core.network import Network
from divpath.course.checks import CHECKS
from divpath.course.checks.answers import Mistake
from divpath.display import html


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on an answer. In a notebook it shows itself, with its counterexample.

    Attributes
    ----------
    exercise, passed, message
        The exercise, whether the answer is right, and if not, what is wrong.
    network
        The network on which the answer went wrong, if there is one.
    draw
        A function that draws the counterexample, if there is one.
    """

    exercise: str
    passed: bool
    message: str
    network: Network | None = None
    draw: Callable[[], Axes] | None = None

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"Exercise {self.exercise}: {self.message}"

    def _repr_html_(self) -> str:
        text = html.paragraph(repr(self), strong=self.passed)
        return text + html.picture(self.draw().figure, "the counterexample") if self.draw else text


def check(exercise: str, answer: Callable[..., Any]) -> Feedback:
    """Try the function that answers an exercise on several instances.

    Parameters
    ----------
    exercise
        Its name in the course, such as "2.1".
    answer
        The function that the exercise asks for.

    Examples
    --------
    >>> check("1.1", lambda first, second: True)
    Exercise 1.1: not right yet. Your function calls these two paths disjoint, but ...
    """
    exercise = str(exercise)
    if exercise not in CHECKS:
        known = listing(list(CHECKS), len(CHECKS))
        raise InputError(f"there is no exercise {quoted(exercise)}. They are {known}.")
    if not callable(answer):
        raise InputError("pass the function itself, without calling it: check(name, function).")
    try:
        CHECKS[exercise](answer)
    except NotImplementedError:
        return Feedback(exercise, False, "not answered yet.")
    except Mistake as mistake:
        return Feedback(exercise, False, f"not right yet. {mistake}", mistake.net, mistake.draw)
    except InputError as error:  # divpath cannot work with the answer's network or model
        return Feedback(exercise, False, f"not right yet. Your answer cannot be used: {error}")
    return Feedback(exercise, True, "right on every instance.")
