"""One task of a study: examine its networks, and sum them up in one row."""

import json
import math
import random
import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from divpath.batch.journal import Row
from divpath.core.errors import DivpathError
from divpath.runtime.deadline import Attempt, Deadline
from divpath.studies.gaps.cases import Given, PlannedTrial, Stage
from divpath.studies.gaps.trial import Trial
from divpath.studies.gaps.verdicts import HOLDS, UNDECIDED, VIOLATED
from divpath.studies.watchdog import StillRunning, endless
from divpath.studies.worst import replays
from divpath.studies.worst.following import Unfollowed
from divpath.studies.worst.leaves import BoundFails
from divpath.studies.worst.network import Examination, Leaf, Settings, WrongAnswer
from divpath.studies.worst.proofs import COMPACT
from divpath.studies.worst.ratios import Worst
from divpath.studies.worst.sources import Case, Listed, ShareOfNetworks
from divpath.studies.worst.symmetry import Renaming

ALL_REPLAYED = 100  # A task repeats its first runs on plain numbers,
REPLAYED = 50  # and after those, one run in every 50.
ALL_RENAMED = 20  # Where a sample will do, a task renames its first networks,
RENAMED = 20  # and after those, one network in every 20.
LEAST_SAMPLED = 5  # A network of fewer nodes has at most two labellings, and needs no sample.
MOST_NAMED = 20  # links, in the description of a network

COLUMNS: dict[str, type] = {
    **dict.fromkeys(("nodes", "links"), int),
    "alpha": float,
    "version": str,
    **dict.fromkeys(("networks", "skipped", "cells"), int),
    **dict.fromkeys(("gap", "bound", "verdict", "fault", "note", "traceback"), str),
    **dict.fromkeys(("attained", "finished", "by_order"), bool),
    "found": float,
    "lengths": list,
    "network": dict,
    "answer": dict,
    "optimum": float,
    "demands": list,
    "outcomes": int,  # of the algorithm's random draws, on the witness
    "generic": str,  # the supremum without zeros and ties, if the witness has none
    "tied": bool,  # whether a choice through the trial is a tie on the witness
    "broken_at": float,  # the α of the witness, in a task for all α
    "renamed": bool,  # whether every labelling was tried wherever the code could see the order
    "stopped_on": str,  # the network on which the task was left undecided
}


class Task(NamedTuple):
    source: ShareOfNetworks | Listed
    alpha: Any  # a number, "all" or None
    version: str | None

    def empty_row(self) -> Row:
        """Return the task's row before any work is done."""
        row: Row = {"nodes": self.source.nodes, "links": self.source.links}
        row |= {"alpha": self.alpha, "version": self.version}
        row |= {"networks": 0, "skipped": 0, "cells": 0, "by_order": False, "renamed": True}
        return row | {"verdict": UNDECIDED, "finished": False}


def number(text: str) -> Any:
    """Return a gap or a bound, from its spelling in a row."""
    return float(text) if text.endswith("inf") else Fraction(text)


def severity(row: Row) -> tuple[Any, ...]:
    """Orders rows by their witnesses: a violation first, then the gap, and then the plainest."""
    net = row["network"]
    is_violation = row["verdict"] == VIOLATED
    is_generic = bool(row["generic"])
    gap = number(row["generic"] or row["gap"])
    is_attained = row["attained"] and not is_generic
    smallness = -len(net["nodes"]), -len(net["links"]), -len(net.get("risks", ()))
    are_integers = all("/" not in length for length in row["lengths"])
    return is_violation, is_generic, gap, is_attained, smallness, are_integers


@dataclass(frozen=True)
class WorstCaseWork:
    """Turns a task into its row. ``ends`` is the time of day at which all work stops."""

    settings: Settings
    ends: float

    def __call__(self, task: Task) -> Row:
        deadline = Deadline(max(0, self.ends - time.time()))
        with warnings.catch_warnings(action="ignore"):  # about links that nobody read from a file
            try:
                return _Tally(self.settings, task, deadline, names_matter=False).row()
            except _NamesMatter:
                return _Tally(self.settings, task, deadline, names_matter=True).row()


class _NamesMatter(Exception):
    """Other names have changed an answer, so the task starts again with every labelling."""


class _Rank(NamedTuple):
    """What makes a witness better than another, the most important first."""

    is_violation: bool
    is_generic: bool
    gap: Any
    is_attained: bool
    fewer_risks: int  # the number of risks, negated


class _Witness(NamedTuple):
    """The witness of a network, before it is confirmed on numbers. The greater rank is shown."""

    rank: _Rank
    examination: Examination
    bound: Any = None
    worst: Worst | None = None
    is_generic: bool = False
    fault: Row | None = None  # of a crash or an invalid answer, which is confirmed at once

    @property
    def has_integer_lengths(self) -> bool:
        return self.worst is not None and not self.is_generic and self.worst.has_integer_lengths


class _Tally:
    """The networks of a task that have been examined so far."""

    def __init__(
        self, settings: Settings, task: Task, deadline: Deadline, names_matter: bool
    ) -> None:
        self.settings = settings
        self.task = task
        self.deadline = deadline
        self.judge = settings.judge
        self.names_matter = names_matter
        self.totals = task.empty_row()
        self.supremum: tuple[Any, bool] | None = None  # the worst gap, and whether it is attained
        self.witness: _Witness | None = None
        self.entries: list[str] = []  # of the proof
        self.runs = 0
        self.sampled = 0  # networks for which a sample of the labellings will do
        self.current: Trial | None = None  # the network to name if the work stops

    def row(self) -> Row:
        """Examine the networks. If that stops early, the row says why, and what was found."""
        random_state = _random_state()
        stop = None
        try:
            with Attempt() as attempt:
                self._examine_all()
            if not attempt.finished:
                stop = "time ran out"
        except Unfollowed as reason:
            stop = str(reason)
        except StillRunning as stopped:
            if self.deadline.remaining == math.inf:
                raise endless("your code", _described(self.current), stopped) from None
            stop = f"your code {stopped}"
        try:
            if random_state != _random_state():
                raise Unfollowed("the algorithm draws random numbers. Draw by trial.random")
            found = self._findings()
        except (Unfollowed, StillRunning) as reason:
            found, stop = {}, str(reason)
            self.current = self.witness.examination.trial if self.witness else self.current
        row = self.totals | {"verdict": UNDECIDED if stop else HOLDS, "finished": not stop}
        if stop:
            row |= {"note": stop, "stopped_on": self.current and _described(self.current)}
        elif self.settings.writes_proof:
            row["proof"] = self.entries
        return row | found

    def _examine_all(self) -> None:
        length = self.settings.span.plain_length
        self.deadline.check()
        for case in self.task.source.cases(length, self.deadline):
            examination = self._examined(case)
            sees_order = examination.run.sees_order or self.names_matter
            is_renamed = sees_order and case.placed is not None
            is_sampled = is_renamed and self._a_sample_will_do(case, examination)
            if is_sampled:
                self.sampled += 1
                is_renamed = self.sampled <= ALL_RENAMED or self.sampled % RENAMED == 0
            self._add_entry(examination, case.placed is not None and not is_renamed)
            if sees_order:
                self.totals["by_order"] = True
                self.totals["renamed"] &= is_renamed
            for other, renaming in case.other_namings(length) if is_renamed else ():
                twin = self._examined(other)
                self._add_entry(twin, False)
                if is_sampled and _link_sets(examination, renaming) != _link_sets(twin):
                    raise _NamesMatter

    def _a_sample_will_do(self, case: Case, examination: Examination) -> bool:
        """Return whether to rename only some networks, as long as the names change no answer on
        those.

        A graph has thousands of families of risks. Code that counts, and that chooses through the
        trial, must read the network too, and seldom breaks a tie by itself.
        """
        if self.names_matter or len(case.net.nodes) < LEAST_SAMPLED or not len(case.net.risks):
            return False
        has_paths = any(paths for leaf in examination.answers for _, paths in leaf)
        return has_paths and examination.run.has_picked

    def _examined(self, case: Case) -> Examination:
        self.current = trial = self._trial(case)
        examination = Examination(self.settings, trial, self.deadline)
        is_right = self._explore(examination, case)
        self.totals["networks" if examination.cells or not is_right else "skipped"] += 1
        self.totals["cells"] += examination.cells
        self.current = None
        return examination

    def _trial(self, case: Case) -> Trial:
        net = case.net
        _, alpha, version = self.task
        if version is not None:
            between = Given(0, str(net.source), str(net.target))
            return Stage([net]).trial(PlannedTrial(between, alpha, version))
        disjoint = self.judge.guarantee.question.get("disjoint", "link")
        if self.judge.places_demands:
            return Trial(net, None, disjoint, demands=case.demands)
        return self.judge.with_demands(Trial(net, None, disjoint))

    def _explore(self, examination: Examination, case: Case) -> bool:
        """Explore the network and take its gaps.

        Return False if the algorithm is found at fault.
        """
        try:
            examination.explore(lambda leaf: self._spot_check(examination, leaf, case))
        except (BoundFails, WrongAnswer) as caught:
            failure = caught
        except BaseException:
            self._take_gaps(examination)  # those of the cells so far
            raise
        else:
            self._take_gaps(examination)
            if examination.is_for_all and examination.bounds:
                self.totals.setdefault("bound", min(examination.bounds))
            return True
        # The code runs again outside the handler, so that our frames stay out of its traceback.
        if examination.is_for_all:
            self._explore_one_alpha(examination, case, getattr(failure, "alpha", 0.5))
        elif isinstance(failure, WrongAnswer):
            self._take_fault(examination, replays.fault_row(examination, failure))
        else:
            raise DivpathError("a bound that holds has no multipliers. This is a bug.")
        return False

    def _explore_one_alpha(self, failed: Examination, case: Case, alpha: Any) -> None:
        """Find the worst lengths for an α at which the bound has failed."""
        trial = replace(failed.trial, alpha=float(alpha))
        examination = Examination(self.settings, trial, self.deadline)
        if self._explore(examination, case) and not examination.is_violated:
            raise Unfollowed(f"the bound at alpha = {alpha} is not that of the symbolic alpha")

    def _spot_check(self, examination: Examination, leaf: Leaf, case: Case) -> None:
        """Repeat some runs on plain numbers, and under other names."""
        run = examination.run
        if line := run.type_errors.type_line:
            what = "unlike isinstance and __class__, type() would not take a length for a float"
            raise Unfollowed(f"{what}. It is used{line}")
        if examination.is_ours or (leaf.outside is not None and not run.type_errors.lines):
            return
        self.runs += 1
        is_due = self.runs <= ALL_REPLAYED or self.runs % REPLAYED == 0
        if is_due or run.type_errors.lines:
            replays.confirm(examination, leaf)
        could_be_renamed = case.placed is not None and not (run.sees_order or self.names_matter)
        if is_due and could_be_renamed and replays.depends_on_names(examination, leaf):
            raise _NamesMatter

    def _add_entry(self, examination: Examination, stands_for_renamings: bool) -> None:
        if examination.tree is None:
            return
        try:
            self.entries.append(json.dumps(examination.entry(stands_for_renamings), **COMPACT))
        except RecursionError:
            raise Unfollowed("a run makes too many choices for a written proof") from None

    def _take_fault(self, examination: Examination, fault: Row) -> None:
        """Record a crash or an invalid answer, as a violation with an infinite gap."""
        self.supremum = math.inf, True
        rank = _Rank(True, False, math.inf, True, -len(examination.trial.net.risks))
        self._offer(_Witness(rank, examination, fault=fault))

    def _take_gaps(self, examination: Examination) -> None:
        fewer_risks = -len(examination.trial.net.risks)
        for bound, searches in examination.by_bound.items():
            for search in searches.both:
                if (worst := search.worst) is None:
                    continue
                is_generic = search is searches.generic
                if not is_generic:
                    own = worst.gap, worst.attained
                    self.supremum = max(self.supremum or own, own)
                attained = worst.attained and not is_generic
                rank = _Rank(worst.gap > bound, is_generic, worst.gap, attained, fewer_risks)
                self._offer(_Witness(rank, examination, bound, worst, is_generic))

    def _offer(self, new: _Witness) -> None:
        """Keep the witness if it is better than the one that we have."""
        old = self.witness
        if old is None or new.rank > old.rank:
            is_better = True
        else:  # finding integer lengths takes time, so they only settle a tie
            is_better = new.rank == old.rank and not old.has_integer_lengths
            is_better = is_better and new.has_integer_lengths
        if is_better:
            self.witness = new

    def _findings(self) -> Row:
        """Return the worst gap, and its witness once that is confirmed."""
        witness = self.witness
        if witness is None or self.supremum is None:
            return {}
        examination = witness.examination
        row: Row = {"gap": str(self.supremum[0]), "attained": self.supremum[1]}
        if examination.trial.alpha != self.task.alpha:
            row["broken_at"] = examination.trial.alpha
        if witness.worst is None:
            return row | {"verdict": VIOLATED} | (witness.fault or {})
        row["bound"] = str(witness.bound)
        if witness.is_generic:
            row["generic"] = str(witness.worst.gap)
        if witness.worst.gap > witness.bound:
            row |= {"verdict": VIOLATED, "fault": "gap"}
        return row | replays.witness_row(examination, witness.worst, witness.is_generic)


def _link_sets(examination: Examination, renaming: Renaming | None = None) -> set[Any]:
    """Return the answers of all runs, with each path as a bit set of links, perhaps after a
    renaming.
    """

    def bits(path: Sequence[int]) -> int:
        own = sum(1 << link for link in path)
        return own if renaming is None else renaming.risk(own)

    return {
        tuple((chance, *map(bits, paths or ())) for chance, paths in leaf)
        for leaf in examination.answers
    }


def _described(trial: Trial | None) -> str:
    if trial is None:
        return "a network"
    net = trial.net
    words = f"{net.name or 'a network'}, from {net.source} to {net.target}"
    if len(net.links) <= MOST_NAMED:
        words += f", with the links {' '.join(net.links)}"
    return words


def _random_state() -> tuple[Any, ...]:
    """Return the states of the global generators of Python and NumPy.

    A draw changes one of them.
    """
    state: Any = np.random.get_state()
    return random.getstate(), state[1].tobytes(), state[2]
