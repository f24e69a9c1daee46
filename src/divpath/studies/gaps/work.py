"""What a study of gaps does for each task, and for its worst row at the end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from divpath.batch.journal import Row
from divpath.core.errors import VerificationError
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.core.tolerance import OPTIMALITY
from divpath.studies.gaps.cases import PlannedTrial, Stage
from divpath.studies.gaps.judge import SETTLED, Judge
from divpath.studies.gaps.protocol import Trial
from divpath.studies.gaps.report import Witness
from divpath.studies.gaps.search import climb, severity, shrunk
from divpath.studies.gaps.verdicts import HOLDS, SKIPPED, UNDECIDED, VIOLATED


@dataclass(frozen=True)
class GapWork:
    """Turns a numbered trial into its row. With ``steps``, a local search edits it first."""

    stage: Stage
    judge: Judge
    steps: int
    seed: int

    def __call__(self, task: tuple[int, PlannedTrial]) -> Row:
        trial = self.stage.trial(task[1])
        if not self.steps:
            return self.judge(trial)
        trial = climb(self.judge, trial, self.steps, Random(f"climb/{self.seed}/{task[0]}"))
        trial, row = shrunk(self.judge, trial, self.judge(trial))
        return row | {"network": trial.net.to_dict()}

    def columns(self) -> dict[str, type]:
        guarantee = self.judge.guarantee
        return {
            **dict.fromkeys(("instance", "source", "target"), str),
            **({"alpha": float, "version": str} if self.judge.kind.has_alpha else {}),
            **({"demands": list} if self.judge.places_demands else {}),
            **dict.fromkeys(("nodes", "links", "risks"), int),
            **dict.fromkeys(("found", *guarantee._exact_problems(), "gap", "bound"), float),
            **dict.fromkeys(("verdict", "fault", "note"), str),
            **({"traceback": str, "outcomes": int} if self.judge.runs_user_code else {}),
            **({"network": dict} if self.steps else {}),
        }

    def settled(self, row: Row) -> bool:
        """Return whether a resumed study keeps the row.

        A skipped row is redone if the user's `obstacle` may have changed.
        """
        if row["verdict"] == SKIPPED:
            return not self.judge.runs_user_code
        return bool(row["verdict"] != UNDECIDED)

    def worst(self, cases: Sequence[PlannedTrial], rows: list[Row], prove: bool) -> Witness | None:
        """Return the worst trial, shrunk if it is a violation."""
        decided = [row for row in rows if row["verdict"] in (HOLDS, VIOLATED)]
        if not decided:
            return None
        row = max(decided, key=lambda row: (severity(self.judge, row), -row["links"]))
        trial = self.stage.trial(cases[row["task"]])
        if self.steps:
            trial = replace(trial, net=Network.from_dict(row["network"]))
        elif row["verdict"] == VIOLATED:
            trial, small = shrunk(self.judge, trial, row)
            row = {key: small.get(key, value) for key, value in row.items()}
        row = {key: value for key, value in row.items() if key != "network"}
        proofs = proved_optima(self.judge, trial, row) if prove else {}
        return Witness(trial.net, row, proofs, self.judge.record(trial))


def proved_optima(judge: Judge, trial: Trial, row: Row) -> dict[str, Result]:
    """Solve the trial again, with certificates. Its optima must be those of the row."""
    proofs = judge.optima(trial, prove=True)
    for column, result in proofs.items():
        # With the fault "optimum", the exact side is already known to be wrong.
        if result.status not in SETTLED or row[column] is None or row["fault"] == "optimum":
            continue
        value = judge.reported(trial, result.value)
        if value is None or not math.isclose(value, row[column], rel_tol=10 * OPTIMALITY):
            raise VerificationError(
                f"the row of {row['instance']} has {column} = {row[column]}, "
                f"but solving it again with prove=True gives {value}."
            )
    return proofs
