"""Cut the schedule of "auto" down, so that a test reaches the step that it is about."""

from dataclasses import replace

from divpath.methods import schedule


def keep_steps(monkeypatch, is_kept):
    """The integer program stays as the last resort."""
    stages = [
        replace(stage, steps=tuple(filter(is_kept, stage.steps))) for stage in schedule.STAGES
    ]
    monkeypatch.setattr(schedule, "STAGES", stages)
