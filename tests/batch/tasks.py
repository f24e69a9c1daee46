"""Work and algorithms for the tests of the studies."""

import os
import signal
import sys
import time
from pathlib import Path

from divpath import InputError
from divpath.batch.runner import Study, run

COLUMNS = {"name": str, "square": int, "list": list, "nothing": float}


def square(n):
    return {"name": f'=Győr, "{n}"\r\n{n}', "square": n * n, "list": [str(n), -n / 2]}


def squares(count, work=square, **settings):
    return Study("squares", settings, COLUMNS, work, range(count))


def refuse(n):
    raise InputError(f"task {n} is refused.")


def die(n):
    os.kill(os.getpid(), signal.SIGKILL)


def stall(n):
    """Task 2 never ends, and says which process it holds up."""
    if n == 2:
        Path(os.environ["STALLED"]).write_text(f"{os.getpid()}\n")
        time.sleep(600)
    return square(n)


def stalling_study():
    try:
        run(squares(6, stall), workers=2, output=sys.argv[1])
    except KeyboardInterrupt:
        sys.exit(130)


def shortest_first(net, s, t):
    """Wrong: it takes paths greedily, and never takes one back."""
    import networkx as nx

    graph, paths = net.to_networkx(), []
    risks = [risk["links"] for risk in net.to_dict()["risks"]]
    while nx.has_path(graph, s, t):
        nodes = nx.shortest_path(graph, s, t)
        path = [next(iter(graph[u][v])) for u, v in nx.utils.pairwise(nodes)]
        lost = set(path).union(*(risk for risk in risks if set(risk) & set(path)))
        graph.remove_edges_from([edge for edge in graph.edges(keys=True) if edge[2] in lost])
        paths.append(path)
    return paths
