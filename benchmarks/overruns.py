"""How far a call runs past its time limit, on questions of every kind that are too hard for it."""

import io
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from itertools import combinations
from os import environ
from pathlib import Path
from typing import Any

import divpath
from benchmarks.timing import Row, Setting, seconds
from divpath import Demand, Network

LIMIT = 1


def grid(side: int, seed: int, scattered: bool = True, directed: bool = False) -> Network:
    """Nodes 0 to side² - 1, with a risk at each node, or as many risks of three links anywhere."""
    rng, nodes = random.Random(seed), range(side * side)
    ends = [(n, n + 1) for n in nodes if (n + 1) % side] + [(n, n + side) for n in nodes[:-side]]
    links = [
        {"id": f"L{at}", "source": str(a), "target": str(b), "length": rng.uniform(10, 20)}
        | {"availability": rng.uniform(0.99, 1), "attributes": {"delay": rng.uniform(1, 9)}}
        for at, (a, b) in enumerate(ends)
    ]
    links_at: list[list[int]] = [[] for _ in nodes]
    for at, pair in enumerate(ends):
        for node in pair:
            links_at[node].append(at)
    stars = [incident[1:3] for incident in links_at]
    risks = [rng.sample(range(len(ends)), 3) for _ in nodes] if scattered else stars
    return Network.from_dict(
        {
            "format": "divpath/1",
            "directed": directed,
            "nodes": [{"id": str(n), "x": n % side, "y": n // side} for n in nodes],
            "links": links,
            "risks": [
                {"id": f"R{at}", "links": [f"L{link}" for link in risk]}
                for at, risk in enumerate(risks)
            ],
        }
    )


def questions(side: int, seed: int) -> dict[str, Callable[..., Any]]:
    """One for each feature. Each takes a ``time_limit``."""
    net, local = grid(side, seed), grid(side, seed, scattered=False)
    acyclic, rng = grid(side, seed, scattered=False, directed=True), random.Random(seed)
    s, t, far = side + 1, side * side - side - 2, 45 * side
    paths = partial(divpath.k_paths, net, s, t)
    steps = ([1] * (side - 1) + [side] * (side - 1) for _ in range(24))
    stairs = [rng.sample(some, len(some)) for some in steps]
    overlapping = [[sum(some[:at]) for at in range(len(some) + 1)] for some in stairs]
    via = rng.sample(range(2 * side, side * side - 2 * side), 5)
    crossing = [Demand(s, t, 2), Demand(2 * side - 2, side * side - 2 * side + 1, 2)]
    weights = {risk: rng.uniform(1, 3) for risk in net.risks}
    return {
        "the most paths": partial(divpath.max_paths, net, s, t, prove=True),
        "non-crossing paths": partial(divpath.max_paths, local, s, t, non_crossing=True),
        "a cut": partial(divpath.min_cut, net, s, t),
        "shortest paths": partial(paths, 3, disjoint="node"),
        "the longest path": partial(paths, 3, minimize="longest"),
        "the fewest risks": partial(paths, 1, minimize="risks", weights=weights),
        "sharing": partial(paths, 5, minimize="shared"),
        "sharing among thousands": partial(paths, 100 * side, minimize="shared"),
        "capacities": partial(paths, 6, capacities=dict.fromkeys([*net.risks, *net.links], 2)),
        "the best paths": partial(paths, 1, best=1000),
        "the best pairs": partial(divpath.k_paths, local, s, t, 2, best=200),
        "upper limits": partial(paths, 2, limits={"delay": 7 * side, "hops": 2 * side}),
        "a narrow range": partial(paths, 2, limits={"length": (far, far + 0.001)}),
        "a limit on risks": partial(paths, 2, limits={"risks": 2 * side}),
        "waypoints": partial(divpath.disjoint_paths, local, [Demand(s, t, 1, via=via)]),
        "two demands": partial(divpath.disjoint_paths, local, crossing),
        "a spread": partial(divpath.disjoint_paths, local, crossing[:1], spread={"delay": 1e-4}),
        "a pair": partial(divpath.pair, net, s, t, 0.1),
        "a sweep": partial(divpath.pair_sweep, net, s, t),
        "an acyclic network": partial(divpath.k_paths, acyclic, s, t, 2, method="dag"),
        "enumeration": partial(paths, 2, method="exhaustive"),
        "an assessment": partial(divpath.assess, net, overlapping),
        "an integer program": partial(paths, 3, method="ilp"),
    }


def with_many_risks(side: int) -> Network:
    """A grid whose two links at node 0 are in 5,000 more risks."""
    document = grid(side, 0).to_dict()
    first = [link["id"] for link in document["links"] if link["source"] == "0"]
    others = [link["id"] for link in document["links"] if link["source"] != "0"]
    document["risks"] += [
        {"id": f"X{at}", "links": [*first, others[at % len(others)]]} for at in range(5000)
    ]
    return Network.from_dict(document)


def many_demands(side: int, count: int, **keywords: Any) -> Callable[..., Any]:
    ends = random.Random(0).sample(range(side * side), 2 * count)
    demands = [Demand(s, t) for s, t in zip(ends[::2], ends[1::2], strict=True)]
    return partial(divpath.disjoint_paths, grid(side, 0, scattered=False), demands, **keywords)


def a_proof(side: int) -> Callable[..., Any]:
    """A proof of a model that is already built."""
    ends = side + 1, side * side - side - 2
    program = divpath.formulate("k_paths", grid(side, 0), *ends, k=3, minimize="longest")
    return partial(program.solve, prove=True)


def a_command(*words: str) -> Callable[..., Any]:
    """A command, without its output. One that is given no time must refuse at once."""
    from divpath.cli import run

    def ask(time_limit: float) -> None:
        limit = ["--time-limit", str(time_limit)] if time_limit else []
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as complaints:
            code = run([*words, *limit])
        if code == 2 and "too large" not in complaints.getvalue():
            raise RuntimeError(complaints.getvalue())

    return ask


def an_export(side: int) -> Callable[..., Any]:
    """The whole of ``export --prove``: it reads the network, builds the model and proves it."""
    folder = tempfile.TemporaryDirectory()
    file = Path(folder.name, "grid.json")
    divpath.write(grid(side, 0), file)
    ends = ["-s", str(side + 1), "-t", str(side * side - side - 2)]
    question = ["k-paths", str(file), *ends, "-k", "3", "--minimize", "longest"]
    command = a_command("export", *question, "--prove")

    def ask(time_limit: float) -> None:
        with folder:
            command(time_limit)

    return ask


def huge_capacities() -> Callable[..., Any]:
    net = grid(4, 0)
    capacities = dict.fromkeys(["links", "risks"], 2**31 - 1)

    def ask(time_limit: float) -> None:
        with suppress(divpath.InputError):
            divpath.max_paths(net, 0, 15, capacities=capacities, time_limit=time_limit or None)

    return ask


def an_endless_algorithm() -> Callable[..., Any]:
    from divpath.studies import Guarantee, worst_case

    class Endless(Guarantee):
        def algorithm(self, trial: Any) -> Any:
            while True:
                trial.net.nodes.position("s")

        def bound(self, trial: Any) -> float:
            return 1

    return partial(worst_case, Endless, 3)


def a_comparison() -> Callable[..., Any]:
    from divpath.studies import compare

    compare("k_paths", "example:luo-wang-2", ["arc-flow"])  # its limit leaves out loading solvers
    links = [
        {"id": f"L{a}-{b}", "source": str(a), "target": str(b), "length": 1 + a * b % 17}
        for a, b in combinations(range(60), 2)
    ]
    parts = {"nodes": [{"id": str(node)} for node in range(60)], "links": links}
    net = Network.from_dict({"format": "divpath/1", "source": "0", "target": "59", **parts})
    return partial(compare, "k_paths", net, ["arc-flow"], k=20)


def a_worst_case(**sizes: Any) -> Callable[..., Any]:
    from divpath.studies import worst_case

    def ask(time_limit: float) -> None:
        with suppress(divpath.InputError):  # a quick refusal is in time too
            worst_case("alpha", **sizes, time_limit=time_limit)

    return ask


# Each of these is large in a way of its own. Beside its time limit stands what prepares it.
# A limit of 0 stands for none: such a question must be refused, and all its time counts.
LARGE: dict[str, tuple[float, Callable[[], Callable[..., Any]]]] = {
    "200 demands on 10,000 nodes": (1, lambda: many_demands(100, 200)),
    "50 demands that may share": (1, lambda: many_demands(30, 50, minimize="shared")),
    "the best 1,000 paths among 5,000 risks": (
        1,
        lambda: partial(divpath.k_paths, with_many_risks(30), 0, 899, 1, best=1000),
    ),
    "a model's proof on 900 nodes": (5, lambda: a_proof(30)),
    "a model's proof on 3,600 nodes": (5, lambda: a_proof(60)),
    "export --prove on 900 nodes": (5, lambda: an_export(30)),
    "export --prove on 3,600 nodes": (5, lambda: an_export(60)),
    "a comparison on a complete graph": (1, a_comparison),
    "a worst case on 40 nodes": (1, lambda: a_worst_case(nodes=40)),
    "a worst case with 1,000 links": (1, lambda: a_worst_case(nodes=3, links=1000, parallel=True)),
    "an algorithm that loops": (1, an_endless_algorithm),
    "lengths of a billion digits": (
        0,
        lambda: a_command("worst-case", "alpha", "--lengths", "0:1e999999999"),
    ),
    "a million risks": (0, lambda: a_command("worst-case", "alpha", "--risks", "1000000")),
    "capacities of two billion": (0, huge_capacities),
}


def worst(setting: Setting) -> Iterator[Row]:
    """Each question is asked in a new process, whose cache starts empty or is the usual one."""
    names = list(questions(6, 0))
    for cache in ("an empty", "the usual"):
        late, name = max((_overrun_in_new_process(name, cache), name) for name in names)
        work = f"the worst overrun of {LIMIT} s, in {len(names)} questions on 900 nodes"
        yield Row(f"{work}, with {cache} cache: {name}", seconds(late))
    for name, (limit, _) in LARGE.items():
        late = _overrun_in_new_process(name, "the usual")
        work = f"the overrun of {limit} s by {name}" if limit else f"the time to refuse {name}"
        yield Row(work, seconds(max(0, late)))


def _overrun_in_new_process(name: str, cache: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        variables = {"NUMBA_CACHE_DIR": folder} if cache == "an empty" else {}
        said = subprocess.check_output(
            [sys.executable, "-m", __name__, name],
            env=environ | variables | {"DIVPATH_COMPILE": "auto"},
        )
    return float(said)


def _overrun(name: str) -> float:
    limit, prepare = LARGE.get(name) or (LIMIT, lambda: questions(30, 0)[name])
    ask = prepare()
    started = time.perf_counter()
    ask(time_limit=limit)
    return time.perf_counter() - started - limit


if __name__ == "__main__":
    print(_overrun(sys.argv[1]))
