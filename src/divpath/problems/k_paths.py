"""k disjoint paths."""

from numbers import Integral

from divpath.algorithms.colored import bounded_degree, color_sets, dag, span_one
from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.heuristics import greedy
from divpath.algorithms.pairs import link_paths
from divpath.algorithms.shorten import shorten
from divpath.core.arrays import mask_of, where
from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.problems.call import Call
from divpath.problems.choice import Choice
from divpath.problems.regional import Regional
from divpath.problems.sharing import Sharing

MOST_PATHS = 10_000
METHODS = ("link-paths", "regional-dual", "flow", "color-sets", "bounded-degree", "dag")


def k_paths(
    net: Network,
    s: object = None,
    t: object = None,
    k: int = 2,
    *,
    minimize: str | None = "length",
    disjoint: str = "link",
    ignore_unavoidable: bool = False,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = None,
) -> Result:
    """``k`` disjoint paths from ``s`` to ``t``, or the proof that there are none.

    ``minimize`` is their total "length", the number of "risks" they touch, or None for any paths at
    all. With "shared" they need not be disjoint: they share the fewest items, and then are the
    shortest. The methods are "link-paths", "regional-dual", "flow", "color-sets", "bounded-degree",
    "dag", "ilp" and "exhaustive"; `divpath.problems` explains the other keywords.

    >>> import divpath
    >>> result = k_paths(divpath.read("instances/luo-wang-1.json"), "s", "t", 2)
    >>> result.status, result.value, sorted(path.nodes for path in result.paths)
    ('optimal', 6.0, [['s', 'v1', 'w1', 't'], ['s', 'v2', 'w2', 't']])
    """
    k = checked_count(k, minimize)
    common = disjoint, ignore_unavoidable, method, solver, time_limit
    call = Call("k_paths", METHODS, net, s, t, *common, k=k, minimize=minimize)
    if minimize == "shared":
        call.require("it finds only disjoint paths" if method in METHODS else None)
        return call.answer(lambda: Sharing(call, k))
    return call.answer(lambda: _Search(call, k, minimize))


def checked_count(k: object, minimize: object) -> int:
    if isinstance(k, bool) or not isinstance(k, Integral) or not 1 <= int(k) <= MOST_PATHS:
        raise InputError(f"k must be a whole number from 1 to {MOST_PATHS:,}, not {k!r}.")
    require_choice("minimize", minimize, ("length", "risks", "shared", None))
    return int(k)


class _Search(Choice):
    def run(self) -> None:
        _choose(self.call, self)
        if self.refuted and self.bracket.ceiling and len(self.bracket.paths) < 2:
            self.call.note_unavoidable()
        if self.minimize == "risks" and self.best.paths:
            _shorten_within_risks(self)


def _choose(call: Call, choice: Choice) -> None:
    instance, k, method = call.instance, choice.k, call.requested
    two_by_nodes = choice.minimize is None and link_paths.obstacle(instance, k) is None
    if method == "link-paths" or (method == "auto" and two_by_nodes):
        call.method = "link-paths"
        call.require(link_paths.obstacle(instance, k))
        paths, cut = link_paths.two_paths(instance)
        if cut is None:
            choice.best.offer(paths)
        else:
            choice.bracket.offer_cut(cut)
    elif method == "regional-dual":
        _regional(call, choice)
    elif method == "flow":
        call.require(span_one.obstacle(instance))
        choice.take_flow(span_one.route(instance, k, choice.minimize == "length"), exact=True)
    elif method == "bounded-degree":
        call.require(bounded_degree.obstacle(instance, k))
        if (found := bounded_degree.k_paths(instance, k)) is None:
            choice.take_exact(None)
        else:
            choice.best.offer(found)
    elif method in ("color-sets", "dag"):
        algorithm = dag if method == "dag" else color_sets
        call.require(algorithm.obstacle(instance))
        choice.take_exact(algorithm.k_paths(instance, k, choice.minimize))
    elif method == "exhaustive":
        sets = Enumeration(instance).disjoint_sets(size=k)
        choice.take_exact(min(sets, key=choice.best.cost, default=None))
    elif method == "ilp":
        if len(start := greedy(instance, k)) == k:
            choice.best.offer(start)
        choice.program()
    else:
        choice.auto()
    if method in METHODS and choice.best.paths and not choice.best.closed:
        call.notes.append(f'{quoted(method)} does not minimise {choice.minimize}; "auto" does.')


def _regional(call: Call, choice: Choice) -> None:
    bracket = choice.bracket
    regional = Regional.named(bracket)
    call.require(regional if isinstance(regional, str) else None)
    if isinstance(regional, Regional) and not bracket.counted():
        regional.count()
    choice.take_found()
    if not bracket.counted():
        call.notes.append('So many paths could exist only by crossing; "auto" decides whether.')
    elif choice.best.paths and choice.minimize == "length":
        shorten(call.instance, paths := list(choice.best.paths))
        choice.best.offer(paths)


def _shorten_within_risks(choice: Choice) -> None:
    """Of the paths that touch the same risks, prefer short ones."""
    instance, paths = choice.instance, choice.best.paths
    touched = mask_of(
        [item for path in paths for item in instance.touched(path)], instance.items.rows
    )
    others = where(~touched[: instance.risks.rows])
    shorten(instance, paths, closed=mask_of(instance.risks.gather(others), len(instance.net.links)))
