"""The commands that describe a network, convert it, or add hazards to it."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import divpath
from divpath.cli import output
from divpath.cli.loading import Reading, load
from divpath.cli.options import Clearance, Disks, Json, LinkLabels, MapPlot, NetworkFile
from divpath.core.errors import InputError, InputWarning, counted, listing, quoted
from divpath.core.origin import ends_phrase, risks_phrase, what_was_read

if TYPE_CHECKING:
    from divpath.core.network import Network

Destination = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Write here, not to the screen.")
]
Format = Annotated[
    str | None, Option("--format", metavar="json|csv|graphml", help="By default, as FILE is named.")
]


def info(
    file: NetworkFile,
    reading: Reading,
    as_json: Json = False,
    plot: MapPlot = None,
    link_labels: LinkLabels = None,
) -> None:
    """Describe a network, and say which methods apply to it."""
    from divpath.problems.survey import survey

    output.require_destination(plot, output.MAPS)
    net = load(file, reading)
    facts = survey(net) | {"read": what_was_read(net)}
    if as_json:
        output.say_json(facts)
    else:
        output.say(*_described(facts, _what_was_read(net)))
    output.save_map(net, {}, plot, link_labels)


def convert(
    file: NetworkFile,
    destination: Annotated[
        Path | None, Argument(metavar="[OUTPUT]", help="The same as --output.")
    ] = None,
    *,
    to: Destination = None,
    format: Format = None,
    reading: Reading,
) -> None:
    """Write a network as divpath JSON, CSV or GraphML."""
    if destination and to:
        raise InputError("give the output file once.")
    write_network(load(file, reading), destination or to, format)


def hazards(
    file: NetworkFile,
    *,
    disks: Disks = None,
    clearance: Clearance = None,
    node_failures: Annotated[
        bool, Option("--node-failures", help="Add a risk for each node.")
    ] = False,
    neighbourhoods: Annotated[
        int | None, Option(metavar="HOPS", help="Keep paths more than HOPS hops apart.")
    ] = None,
    protect: Annotated[
        list[str] | None, Option(metavar="NODE", help="Spare this node. May be repeated.")
    ] = None,
    to: Destination = None,
    format: Format = None,
    reading: Reading,
) -> None:
    """Add disk, node or neighbourhood failures to a network, as risks."""
    if disks is None and neighbourhoods is None and not node_failures:
        raise InputError("give --disks RADIUS, --node-failures or --neighbourhoods HOPS.")
    if disks is None and clearance is not None:
        raise InputError("--clearance applies to disks. Give --disks RADIUS too.")
    net = original = load(file, reading)
    if disks is not None:
        net = divpath.with_disks(net, disks, protect=protect or (), clearance=clearance)
    if node_failures:
        net = divpath.with_node_failures(net, protect=protect or ())
    if neighbourhoods is not None:
        net = divpath.with_neighbourhoods(net, neighbourhoods, protect=protect or ())
    write_network(net, to, format)
    for hazard in net.hazards[len(original.hazards) :]:
        (output.say if to else output.complain)(hazard["note"])


COMMANDS: dict[str, Callable[..., None]] = {"info": info, "convert": convert, "hazards": hazards}


def write_network(net: "Network", path: Path | None, format: str | None) -> None:
    from divpath import io

    left = {
        "the links' columns": net.origin.unread,
        "the nodes' columns": net.origin.unread_of_nodes,
        "the sheets or sections": net.origin.unread_sheets,
    }
    losses = [f"{what} {listing(names, 12)}" for what, names in left.items() if names]
    numeric = {"links": net.attributes, "nodes": net.node_attributes, "risks": net.risk_attributes}
    faulty = [name for kind, name, _ in net.origin.faulty_columns if name in numeric[kind]]
    if faulty:
        losses.append(f"the cells under {listing(faulty, 12)} that hold no number")
    if losses:
        message = f"what is not read is not written either: {'; '.join(losses)}."
        warnings.warn(message, InputWarning, stacklevel=2)
    chosen: Any = format  # the writers check it
    if path is None:
        print(io.dumps(net, chosen or "json"), end="")
    else:
        io.write(net, path, chosen)
        sizes = {"node": net.nodes, "link": net.links, "risk": net.risks}
        output.say(f"Wrote {path}: {', '.join(counted(len(v), k) for k, v in sizes.items())}.")


def _what_was_read(net: "Network") -> list[tuple[str, str]]:
    origin = net.origin
    built_in = net.length_name in ("hops", "coordinates")
    flag = ",".join([*origin.risks, *origin.repeating[:1]])
    rows = {
        "sheet": origin.sheet and quoted(origin.sheet),
        "ends": ends_phrase(net),
        "link ids": origin.ends and origin.ids and quoted(origin.ids),
        "length": net.length_name if built_in else quoted(net.length_name),
        "risks": risks_phrase(net).removeprefix("risks "),
        "attributes": listing(list(net.attributes), 20),
        "node attributes": listing(list(net.node_attributes), 20),
        "risk attributes": listing(list(net.risk_attributes), 20),
        "availability": ", ".join(f"of {kind}" for kind in net.availability),
        "nodes": ", ".join(origin.nodes_from),
        "sites": listing(list(net.sites), 8),
        "not read": listing(origin.unread, 20),
        "values repeat in": origin.repeating
        and f"{listing(origin.repeating, 20)}; to read risks there: --risk-columns {quoted(flag)}",
        "not read of nodes": listing(origin.unread_of_nodes, 20),
        "other sheets": listing(origin.unread_sheets, 20),
    }
    return [(name, text) for name, text in rows.items() if text]


def _described(facts: dict[str, Any], read: list[tuple[str, str]]) -> list[str]:
    """Return the lines that ``divpath info`` prints."""
    counts = ", ".join(counted(facts[noun + "s"], noun) for noun in ("node", "link", "risk"))
    planar = {True: "planar", False: "not planar", None: "too large to test for planarity"}
    drawing = {True: "no links cross", False: "links cross", None: "none"}[facts["plane_drawing"]]
    centres = list(facts["centres"].items())
    stars = ", ".join(f"{risk} at {node}" for risk, node in centres[:3])
    if len(centres) > 3:
        stars += ", ..."
    if facts["geographic"]:
        drawing += ", in longitude and latitude"
    rows = [
        (
            "graph",
            f"{'directed' if facts['directed'] else 'undirected'}, {planar[facts['planar']]}",
        ),
        ("components", f"{facts['components']:,}"),
        ("drawing", drawing),
        ("length", facts["length"] + (f", in {facts['unit']}" if facts["unit"] else "")),
        ("greatest degree", f"{facts['max_degree']:,}"),
    ]
    if facts["risks"]:
        rows += [
            (
                "star property",
                f"yes: {stars}" if facts["star"] else f"no; {counted(len(centres), 'star')}",
            ),
            ("risks on a link (CPE)", f"at most {facts['cpe']:,}"),
            ("links in a risk (EPC)", f"at most {facts['epc']:,}"),
            ("coloured degree", f"at most {facts['colored_degree']:,}"),
        ]
    methods = [(name, "no: " + why if why else "yes") for name, why in facts["obstacles"].items()]
    return [
        f"{facts['name']}: {counts}",
        *output.table(rows, "<<"),
        f"Read as {facts['read']['format']}:",
        *output.table(read, "<<"),
        'Methods besides auto, ilp and min-sum (a "no" may still apply to some node pairs):',
        *output.table(methods, "<<"),
    ]
