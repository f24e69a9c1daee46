"""On a network too large to exhaust: jump to the worst lengths of the cell that it is in."""

from dataclasses import replace

from divpath.core.errors import DivpathError
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.trial import Trial, simple_paths
from divpath.studies.worst.network import Examination, WrongAnswer, with_lengths
from divpath.studies.worst.runs import Traced
from divpath.studies.worst.symbolic import Unfollowed

MOST_LINKS, MOST_PATHS = 60, 60  # with more paths, the one rival is the present optimum


def jumped(judge: Judge, trial: Trial) -> Trial | None:
    """The network with the lengths at which the same run does worst, if they can be found."""
    net = with_lengths(trial.net, trial.net.lengths.tolist())
    if judge.algorithm is not None or len(net.links) > MOST_LINKS:
        return None
    try:
        run = Traced(net, Deadline())
        examination = Examination(judge, replace(trial, net=net), run)
        if not examination.objective.by_lengths:
            return None
        if len(net.derived(simple_paths)) > MOST_PATHS:
            if judge.ours:  # they choose among all solutions
                return None
            examination.solutions = [[path.links for path in judge.optima(trial)["optimum"].paths]]
        examination.explore()
    except (Unfollowed, WrongAnswer, DivpathError):
        return None
    for rivals in examination.by_bound.values():
        name = trial.net.name.removesuffix("-edited") + "-edited"
        return replace(trial, net=replace(with_lengths(net, rivals.worst.lengths), name=name))
    return None
