"""Checks a refutation by reverse unit propagation, with two watched literals in each clause.

A lemma is implied by the clauses before it if unit propagation reaches a conflict once all its
literals are assumed false (Goldberg and Novikov, "Verification of Proofs of Unsatisfiability for
CNF Formulas"). In the arrays, variable v has the literals 2v and 2v + 1, its negation.
"""

from typing import Any, NamedTuple

import numpy as np

from divpath.certificates.claim import require
from divpath.core.arrays import Ints, Mask, Sets, ints
from divpath.core.errors import VerificationError
from divpath.runtime import deadline
from divpath.runtime.compiled import kernel, subroutine

VISITS_IN_A_SLICE = 300_000  # to clauses, between two looks at the clock
GOING, REFUTED, NOT_IMPLIED = range(3)


class PropagationState(NamedTuple):
    """Clause c watches its first two literals, through the watches 2c and 2c + 1."""

    is_true: Mask  # per literal
    trail: Ints  # the true literals, in the order of their assignment
    first_watch: Ints  # per literal; -1 ends a list
    next_watch: Ints
    is_forgotten: Mask  # per clause


def check_lemmas(
    clauses: list[list[int]], variable_count: int, variables: list[int], lemmas: list[Any]
) -> None:
    """Raise `VerificationError` unless each lemma is implied, and together they give a conflict.

    The lemmas' variable i is ``variables[i - 1]`` of the clauses. An entry that is an integer
    forgets the lemma at that position, which only saves time.
    """
    literal_of = dict(enumerate(variables, 1)) | {-i: -x for i, x in enumerate(variables, 1)}
    rows = list(clauses)
    forgets = [-1] * len(clauses)
    for at, lemma in enumerate(lemmas):
        if type(lemma) is int:
            require(0 <= lemma < at, "only an earlier lemma can be forgotten.")
            rows.append([])
            forgets.append(len(clauses) + lemma)
            continue
        is_clause = isinstance(lemma, list) and set(map(type, lemma)) <= {int}
        require(is_clause and literal_of.keys() >= set(lemma), "a lemma is a list of literals.")
        rows.append([literal_of[literal] for literal in lemma])
        forgets.append(-1)
        if at % 4_096 == 0:
            deadline.current().check()

    start, signed = Sets.of(rows)
    size = 2 * variable_count + 2
    formula = Sets(start, ints(2 * abs(signed) + (signed < 0))).distinct(size)
    state = PropagationState(
        is_true=np.zeros(size, np.bool_),
        trail=np.zeros(size, np.int32),
        first_watch=np.full(size, -1, np.int32),
        next_watch=np.full(2 * len(rows), -1, np.int32),
        is_forgotten=np.zeros(len(rows), np.bool_),
    )
    row = 0
    assigned = 0
    outcome = GOING
    forgotten = ints(forgets)
    while outcome == GOING and row < len(rows):
        deadline.current().check()
        row, assigned, outcome = _add_rows(formula, forgotten, len(clauses), state, row, assigned)
    if outcome == NOT_IMPLIED:
        raise VerificationError(f"lemma {row - len(clauses)} does not follow by unit propagation.")
    require(outcome == REFUTED, "the lemmas do not lead to a conflict.")


@kernel
def _add_rows(
    formula: Sets, forgets: Ints, first_lemma: int, state: PropagationState, row: int, assigned: int
) -> tuple[int, int, int]:
    """Add the clauses from ``row`` on, with ``assigned`` literals on the trail.

    Return the new values of ``row`` and ``assigned``, and the outcome.
    """
    literals, is_true, trail = formula.members, state.is_true, state.trail
    visits = 0
    while row < len(forgets) and visits < VISITS_IN_A_SLICE:
        begin, end = formula.start[row], formula.start[row + 1]
        visits += 1
        # Move the literals that are not false to the front.
        is_satisfied, unassigned = False, 0
        for at in range(begin, end):
            literal = literals[at]
            is_satisfied = is_satisfied or is_true[literal]
            if not is_true[literal ^ 1]:
                literals[at], literals[begin + unassigned] = literals[begin + unassigned], literal
                unassigned += 1
        if forgets[row] >= 0:
            state.is_forgotten[forgets[row]] = True
        elif not is_satisfied:
            if row >= first_lemma:
                top, conflict = assigned, False
                for at in range(begin, begin + unassigned):
                    conflict = conflict or is_true[literals[at]]  # it holds a literal both ways
                    is_true[literals[at] ^ 1], trail[top] = True, literals[at] ^ 1
                    top += 1
                if not conflict:
                    top, conflict, work = _propagate(formula, state, assigned, top)
                    visits += work
                for at in range(assigned, top):
                    is_true[trail[at]] = False
                if not conflict:
                    return row, assigned, NOT_IMPLIED
            if unassigned == 0:
                return row, assigned, REFUTED
            if unassigned == 1:
                is_true[literals[begin]], trail[assigned] = True, literals[begin]
                assigned, conflict, work = _propagate(formula, state, assigned, assigned + 1)
                visits += work
                if conflict:
                    return row, assigned, REFUTED
            else:
                for side in range(2):
                    state.next_watch[2 * row + side] = state.first_watch[literals[begin + side]]
                    state.first_watch[literals[begin + side]] = 2 * row + side
        row += 1
    return row, assigned, GOING


@subroutine
def _propagate(
    formula: Sets, state: PropagationState, done: int, top: int
) -> tuple[int, bool, int]:
    """Propagate ``trail[done:top]``.

    Return the new top, whether a clause is false, and the work done.
    """
    start, literals = formula
    is_true, trail, first_watch, next_watch, is_forgotten = state
    visits = 0
    while done < top:
        false = trail[done] ^ 1
        done += 1
        previous, watch = -1, first_watch[false]
        while watch >= 0:
            visits += 1
            clause, following = watch >> 1, next_watch[watch]
            own, other = start[clause] + (watch & 1), literals[start[clause] + 1 - (watch & 1)]
            stays = not is_forgotten[clause]
            if stays and not is_true[other]:
                for at in range(start[clause] + 2, start[clause + 1]):
                    literal = literals[at]
                    if not is_true[literal ^ 1]:
                        literals[own], literals[at] = literal, false
                        next_watch[watch], first_watch[literal] = first_watch[literal], watch
                        stays = False
                        break
                if stays:
                    if is_true[other ^ 1]:
                        return top, True, visits
                    is_true[other], trail[top] = True, other
                    top += 1
            if stays:
                previous = watch
            elif previous < 0:
                first_watch[false] = following
            else:
                next_watch[previous] = following
            watch = following
    return top, False, visits
