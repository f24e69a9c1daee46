"""The verdicts on a trial, and the ways in which a claim can be violated."""

import traceback

from divpath.batch.journal import Row
from divpath.studies.gaps.trial import Trial

HOLDS, VIOLATED, UNDECIDED, SKIPPED = VERDICTS = "holds", "violated", "undecided", "skipped"

# The "fault" of a row is one of these, or else the name of the exception in a crash.
FAULTS = (None, "gap", "paths", "optimum", "loose", "tight", "sense")


class EarlyVerdict(Exception):
    """Ends a trial early. ``fault`` says in what way a guarantee is violated."""

    def __init__(self, verdict: str, note: str, fault: str | None = None, **more: str) -> None:
        self.fields = {"verdict": verdict, "fault": fault, "note": note, **more}


def crash(what: str, error: BaseException) -> EarlyVerdict:
    """Return the verdict on an exception that was caught right where the user's code was called."""
    users_frames = error.__traceback__ and error.__traceback__.tb_next
    trace = "".join(traceback.format_exception(type(error), error, users_frames)).rstrip()
    note = f"{what} crashed: it raised {error!r}"
    return EarlyVerdict(VIOLATED, note, type(error).__name__, traceback=trace)


def crashed(row: Row) -> bool:
    return row["fault"] not in FAULTS


def described(trial: Trial) -> str:
    """Return the trial's network and terminals, in words."""
    net = trial.net
    return f"{net.name or 'a network'}, from {net.source} to {net.target}"
