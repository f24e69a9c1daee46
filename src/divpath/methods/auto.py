"""Follow the schedule until the bounds meet, and then until there is a certificate."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from divpath.algorithms.budget import GaveUp
from divpath.core.errors import NotApplicableError
from divpath.methods import registry, schedule
from divpath.methods.method import Method, Slices
from divpath.methods.search import Search

FIRST_TURN = 20.0  # estimated milliseconds of work
PROOF_TURNS = 160.0  # the same, in all, for a certificate that nobody asked for


def solve(search: Search) -> None:
    """Close the search. Only the last method, the integer program, may refuse to go on."""
    without_solver(search, lambda: search.closed)
    if not search.closed:
        search.log.method = registry.ILP.name
        registry.ILP.run(search)


def without_solver(search: Search, done: Callable[[], bool]) -> None:
    """Run the steps of the schedule, each within its budget, until ``done`` says to stop."""
    for steps in _rivals(search):
        if done():
            return
        _take_turns(search, steps, done)


def certify(search: Search) -> None:
    """Look for a certificate of an answer whose bound is unchecked."""
    search.certifying, closed_by = True, search.log.method
    most = math.inf if search.settings.prove else PROOF_TURNS
    try:
        for steps in _rivals(search):
            if search.settled:
                return
            provers = [step for step in steps if step.proves]
            _take_turns(search, provers, lambda: search.settled, most)
    finally:
        search.log.method = closed_by


def _rivals(search: Search) -> Iterator[list[Method]]:
    """Yield the steps that know the query: together those that take turns, and the others alone."""
    features = search.instance.query.features
    for method in registry.added():
        if method.auto and method.knows(features):
            yield [method]
    for stage in schedule.STAGES:
        steps = [step for step in stage.steps if step.knows(features)]
        if stage.take_turns:
            yield steps
        else:
            yield from ([step] for step in steps)


def _take_turns(
    search: Search, steps: Sequence[Method], done: Callable[[], bool], most: float = math.inf
) -> None:
    """Let each step work up to an allowance, which doubles when all have had their turn.

    A step goes on where it paused, and sees the paths and bounds that the others have found.
    """
    running = [(step, _attempt(step, search)) for step in steps]
    spent = {id(step): 0.0 for step in steps}
    allowance = FIRST_TURN
    try:
        while running and allowance <= most:
            for step, slices in list(running):
                while spent[id(step)] < allowance:
                    search.instance.deadline.check()
                    search.log.method = step.name
                    work = next(slices, None)
                    if done():
                        return
                    if work is None:
                        running.remove((step, slices))
                        break
                    spent[id(step)] += work
            allowance *= 2
    finally:
        for _, slices in running:
            slices.close()


def _attempt(step: Method, search: Search) -> Slices:
    with suppress(GaveUp, NotApplicableError):
        if step.obstacle(search.instance) is None:
            yield from step.slices(search)
