"""On a network too large to exhaust: jump to the worst lengths of the cell that it is in."""

from dataclasses import replace

from divpath.core.errors import DivpathError
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.trial import Trial, simple_paths
from divpath.studies.watchdog import StillRunning
from divpath.studies.worst.following import Unfollowed
from divpath.studies.worst.network import Examination, Settings, WrongAnswer
from divpath.studies.worst.problems import Answer
from divpath.studies.worst.replays import with_lengths
from divpath.studies.worst.runs import Traced

MOST_LINKS, MOST_PATHS = 60, 60  # with more paths, the one rival is the present optimum


def jumped(judge: Judge, trial: Trial) -> Trial | None:
    """Return the network with the lengths at which the same run does worst, if they can
    be found.
    """
    lengths = trial.net.lengths.tolist()
    net = with_lengths(trial.net, lengths)
    if judge.algorithm is not None or len(net.links) > MOST_LINKS:
        return None
    try:
        run, plain = Traced(lengths), judge.with_demands(replace(trial, net=net))
        examination = Examination(Settings(judge, run.span), plain, Deadline(), run)
        if not examination.problem.instance.query.objective.by_lengths:
            return None
        if len(net.derived(simple_paths)) > MOST_PATHS:
            if judge.ours:  # our algorithms choose among all solutions
                return None
            optimal = judge.optima(trial)["optimum"].paths
            paths = tuple(tuple(map(net.links.position, path.links)) for path in optimal)
            examination.problem.solutions = [Answer(paths)] if paths else []
        examination.explore()
    except (Unfollowed, WrongAnswer, DivpathError, StillRunning):
        return None
    for searches in examination.by_bound.values():
        if (worst := searches.exact.worst) is not None:
            name = trial.net.name.removesuffix("-edited") + "-edited"
            return replace(trial, net=replace(with_lengths(net, worst.lengths), name=name))
    return None
