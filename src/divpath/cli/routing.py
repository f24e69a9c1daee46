"""The commands that answer the questions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import divpath
from divpath.cli import output
from divpath.cli.constraints import Best, Demands, Overlap, Weights, WithCapacities, item_values
from divpath.cli.loading import Reading, load
from divpath.cli.numbers import fraction
from divpath.cli.options import (
    NetworkFile,
    Outputs,
    Prove,
    Solving,
    Terminals,
    TerminalSets,
    method_option,
)
from divpath.cli.own_method import chosen_method
from divpath.core.errors import InputError
from divpath.methods.registry import minimized
from divpath.runtime.deadline import Attempt, Deadline, within

if TYPE_CHECKING:
    from divpath.core.network import Network
    from divpath.core.result import Result

READING_SECONDS = 2.0  # however short the time limit, so that a small file gets its answer

NonCrossing = Annotated[bool, Option("--non-crossing", help="No two may cross.")]


def max_paths(
    file: NetworkFile,
    terminals: TerminalSets,
    *,
    non_crossing: NonCrossing = False,
    shorten: Annotated[bool, Option(help="Make the paths short.")] = True,
    constraints: WithCapacities,
    method: Annotated[str, method_option("max_paths")] = "auto",
    subroutine: Annotated[
        str,
        Option(
            metavar="NAME",
            help="For the regional dual: queue, bellman-ford, scaling or near-linear.",
        ),
    ] = "queue",
    prove: Prove = False,
    common: Solving,
    reading: Reading,
    outputs: Outputs,
) -> None:
    """Find the most disjoint paths."""
    own = {"non_crossing": non_crossing, "shorten": shorten, "subroutine": subroutine}
    with _answering(constraints, common, outputs) as answer:
        net = load(file, reading, terminals)
        answer(divpath.max_paths, net, terminals, method=method, prove=prove, **own)


def min_cut(
    file: NetworkFile,
    terminals: TerminalSets,
    *,
    weights: Weights = None,
    constraints: WithCapacities,
    method: Annotated[str, method_option("min_cut")] = "auto",
    prove: Prove = False,
    common: Solving,
    reading: Reading,
    outputs: Outputs,
) -> None:
    """Find the fewest failures that separate two nodes."""
    with _answering(constraints, common, outputs) as answer:
        net = load(file, reading, terminals)
        answer(
            divpath.min_cut,
            net,
            terminals,
            method=method,
            prove=prove,
            **item_values("weights", weights),
        )


def k_paths(
    file: NetworkFile,
    terminals: TerminalSets,
    *,
    k: Annotated[int, Option("-k", "--k", metavar="K", help="How many paths.")] = 2,
    minimize: Annotated[
        str,
        Option(metavar=minimized("k_paths"), help="With shared, they may share a few items."),
    ] = "length",
    non_crossing: NonCrossing = False,
    overlap: Overlap = None,
    weights: Weights = None,
    best: Best = None,
    constraints: WithCapacities,
    method: Annotated[str, method_option("k_paths")] = "auto",
    prove: Prove = False,
    common: Solving,
    reading: Reading,
    outputs: Outputs,
) -> None:
    """Find the shortest k disjoint paths, or prove that there are none."""
    own: dict[str, Any] = {"k": k, "minimize": _objective(minimize), "non_crossing": non_crossing}
    own |= {"best": best, "overlap": overlap, **item_values("weights", weights)}
    with _answering(constraints, common, outputs) as answer:
        net = load(file, reading, terminals)
        answer(divpath.k_paths, net, terminals, method=method, prove=prove, **own)


def pair(
    file: NetworkFile,
    terminals: Terminals,
    *,
    alpha: Annotated[
        float | None, Option(metavar="A", parser=fraction, help="From 0 (MIN-MAX) to 1 (MIN-SUM).")
    ] = None,
    discount: Annotated[
        str, Option(metavar="shorter|longer", help="The length that alpha multiplies.")
    ] = "shorter",
    sweep: Annotated[bool, Option("--sweep", help="Give the best pair for every alpha.")] = False,
    overlap: Overlap = None,
    weights: Weights = None,
    best: Best = None,
    constraints: WithCapacities,
    method: Annotated[str, method_option("pair")] = "auto",
    prove: Prove = False,
    common: Solving,
    reading: Reading,
    outputs: Outputs,
) -> None:
    """Find the disjoint pair with the least longer + alpha * shorter."""
    if sweep == (alpha is not None):
        raise InputError("give either --alpha A, a number from 0 to 1, or --sweep.")
    solve: Callable[..., Result] = divpath.pair_sweep if sweep else divpath.pair
    own: dict[str, Any] = {"discount": discount, "method": method}
    if not sweep:
        own |= {"alpha": alpha, "best": best, "overlap": overlap, **item_values("weights", weights)}
    elif best is not None or overlap is not None or weights:
        raise InputError("--best, --overlap and --weights go with --alpha, not with --sweep.")
    with _answering(constraints, common, outputs) as answer:
        net = load(file, reading, terminals)
        answer(solve, net, terminals, prove=prove, **own)


def disjoint_paths(
    file: NetworkFile,
    terminals: Terminals,
    *,
    k: Annotated[
        int | None,
        Option("-k", "--k", "--count", metavar="K", help="How many paths from -s to -t [1]."),
    ] = None,
    demands: Demands,
    minimize: Annotated[
        str,
        Option(
            metavar=minimized("disjoint_paths"), help="With shared, they may share a few items."
        ),
    ] = "length",
    overlap: Overlap = None,
    weights: Weights = None,
    best: Best = None,
    constraints: WithCapacities,
    method: Annotated[str, method_option("disjoint_paths")] = "auto",
    prove: Prove = False,
    common: Solving,
    reading: Reading,
    outputs: Outputs,
) -> None:
    """Find disjoint paths for several demands, under limits and waypoints.

    The demands are that of -s and -t, each --demand, and the rows of --demands. A single demand
    with --limits asks for the constrained shortest path.
    """
    with _answering(constraints, common, outputs) as answer:
        net, listed = load_demands(file, reading, terminals, demands, k)
        own = {"minimize": _objective(minimize), "best": best, **demands.keywords(net)}
        own |= {"overlap": overlap, **item_values("weights", weights)}
        answer(divpath.disjoint_paths, net, listed, method=method, prove=prove, **own)


COMMANDS: dict[str, Callable[..., None]] = {
    "max-paths": max_paths,
    "min-cut": min_cut,
    "k-paths": k_paths,
    "pair": pair,
    "disjoint-paths": disjoint_paths,
}


def load_demands(
    file: str, reading: Reading, terminals: Terminals, demands: Demands, count: int | None
) -> tuple["Network", list[Any]]:
    """Return the network and the demands. Any disks keep clear of all the demands' ends."""
    net = load(file, reading, terminals if terminals.disks is None else None)
    listed = demands.listed(net, terminals.source, terminals.target, count)
    if terminals.disks is not None:
        ends = [end for demand in listed for end in (demand.source, demand.target)]
        protect = [
            *(
                end or own
                for end, own in zip(ends, [net.source, net.target] * len(listed), strict=True)
            ),
            *(terminals.protect or ()),
        ]
        net = divpath.with_disks(
            net, terminals.disks, protect=protect, clearance=terminals.clearance
        )
    return net, listed


def _objective(word: str) -> str | None:
    return None if word.lower() == "none" else word


@contextmanager
def _answering(
    constraints: WithCapacities, common: Solving, outputs: Outputs
) -> Iterator[Callable[..., None]]:
    """Check that the output files can be written, and then start the time limit.

    The limit thus covers reading the network and adding the disks.
    """
    output.require_destination(outputs.plot, output.MAPS)
    if outputs.link_labels and outputs.plot is None:
        raise InputError("--link-labels goes with --plot FILE.")
    output.require_destination(outputs.output, (".json", ".geojson"))
    limit = common.time_limit
    clock = Deadline(None if limit is None else max(limit, READING_SECONDS))
    with Attempt() as command, within(clock):
        yield partial(_answer, constraints, common, outputs)
    if not command.finished:
        output.complain("The time ran out while the network was being read, or its disks found.")
        raise Exit(output.UNDECIDED)


def _answer(
    constraints: WithCapacities,
    common: Solving,
    outputs: Outputs,
    solve: Callable[..., "Result"],
    net: "Network",
    ends: Terminals | list[Any],
    **keywords: Any,
) -> None:
    """Solve the question, print and save the result, and exit with the code of its status."""
    from divpath.display.text import describe

    between = [ends.source, ends.target] if isinstance(ends, Terminals) else [ends]
    try:
        with chosen_method(keywords.pop("method")) as method:
            keywords |= constraints.keywords(net) | vars(common)
            result = solve(net, *between, method=method, **keywords)
    except KeyboardInterrupt as interrupt:
        if "result" not in vars(interrupt):
            raise
        result = vars(interrupt)["result"]
    with within(Deadline()):
        if outputs.as_json:
            output.say_json(result.view())
        else:
            output.say(*describe(net, result, warnings=False))
        _save(net, result, outputs)
    if result.stopped and (
        result.proof is None or (keywords["prove"] and result.proof != "certificate")
    ):
        raise Exit(output.UNDECIDED)
    if result.status in ("infeasible", "unknown"):
        raise Exit(output.DISPROVED if result.status == "infeasible" else output.UNDECIDED)


def _save(net: "Network", result: "Result", outputs: Outputs) -> None:
    if outputs.output and outputs.output.suffix.lower() == ".geojson":
        from divpath.io.geojson import result_to_geojson

        output.save_json(result_to_geojson(net, result.view()), outputs.output)
    elif outputs.output:
        output.save_json(result.view(), outputs.output)
    output.save_map(net, result, outputs.plot, outputs.link_labels)
