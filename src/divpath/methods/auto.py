"""Follow the schedule until the bounds meet, and then until there is a certificate."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from divpath.algorithms.budget import GaveUp, Slices
from divpath.core.errors import NotApplicableError
from divpath.methods import registry, schedule
from divpath.methods.method import Method
from divpath.methods.search import Search

# Allowances are in milliseconds, as the steps estimate them from counts of their work.
FIRST_ALLOWANCE = 20.0
PROOF_ALLOWANCE = 160.0  # the last one, for a certificate that nobody asked for


def solve(search: Search) -> None:
    """Close the search. Only the last method, the integer program, may refuse to go on."""
    without_solver(search, lambda: search.closed)
    if not search.closed:
        search.log.method = registry.ILP.name
        registry.ILP.run(search)


def without_solver(search: Search, done: Callable[[], bool]) -> None:
    """Run the steps of the schedule, each within its budget, until ``done`` says to stop."""
    for steps in _groups(search):
        if done():
            return
        _take_turns(search, steps, done)


def certify(search: Search) -> None:
    """Look for a certificate of an answer whose bound is unchecked."""
    search.certifying, closed_by = True, search.log.method
    last_allowance = math.inf if search.settings.prove else PROOF_ALLOWANCE
    try:
        for steps in _groups(search):
            if search.settled:
                return
            provers = [step for step in steps if step.proves]
            _take_turns(search, provers, lambda: search.settled, last_allowance)
    finally:
        search.log.method = closed_by


def _groups(search: Search) -> Iterator[Sequence[Method]]:
    """Yield the steps that know the query: together those that take turns, and the others alone."""
    features = search.instance.query.features
    for method in registry.added():
        if method.auto and method.knows(features):
            yield [method]
    for stage in schedule.STAGES:
        yield from stage.groups(features)


def _take_turns(
    search: Search,
    steps: Sequence[Method],
    done: Callable[[], bool],
    last_allowance: float = math.inf,
) -> None:
    """Let each step work up to an allowance, which doubles when all have had their turn.

    A step goes on where it paused, and sees the paths and bounds that the others have found.
    """
    running = {at: _attempt(step, search) for at, step in enumerate(steps)}
    spent = [step.waits for step in steps]
    allowance = FIRST_ALLOWANCE
    try:
        while running and allowance <= last_allowance:
            for at in list(running):
                while spent[at] < allowance:
                    search.instance.deadline.check()
                    search.log.method = steps[at].name
                    work = next(running[at], None)
                    if done():
                        return
                    if work is None:
                        del running[at]
                        break
                    spent[at] += work
            allowance *= 2
    finally:
        for slices in running.values():
            slices.close()


def _attempt(step: Method, search: Search) -> Slices:
    """Run a step, which simply ends if it does not apply or spends its budget."""
    with suppress(GaveUp, NotApplicableError):
        if step.obstacle(search.instance) is None:
            yield from step.slices(search)
