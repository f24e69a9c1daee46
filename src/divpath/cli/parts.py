"""The commands that list the passages of a part, and find risks for it."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import chain, islice, permutations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

import divpath
from divpath.cli import output
from divpath.cli.loading import Reading, load
from divpath.cli.options import Json
from divpath.core.errors import InputError, quoted

if TYPE_CHECKING:
    from divpath.gadgets import Part
    from divpath.gadgets.passage import Passage

MOST_MATCHES = 100_000  # of one passage with stars

# The grammar of a passage, such as: a,b c,d / "New York",e
NAME = r'(?:"[^"]+"|[^\s,/"]+)'
PAIR = rf"{NAME}\s*,\s*{NAME}"
PATH = rf"{PAIR}(?:\s+{PAIR})*"
PASSAGE = rf"\s*{PATH}(?:\s*/\s*{PATH})*\s*"

File = Annotated[str, Argument(metavar="FILE", help="The part, as a network file.")]
Ports = Annotated[
    str | None, Option(metavar="A,B,C", help="The ports [all the nodes that have one link].")
]
Disjoint = Annotated[
    str, Option(metavar="link|node", help="What the paths may not share, besides risks.")
]


def passages(
    file: File,
    *,
    ports: Ports = None,
    k: Annotated[int, Option("-k", "--k", metavar="K", help="How many paths.")] = 2,
    disjoint: Disjoint = "link",
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the maximal passages: .png, .svg or .pdf.")
    ] = None,
    reading: Reading,
    as_json: Json = False,
) -> None:
    """List every way in which disjoint paths can pass through a part of a network.

    For each path, a passage gives the pairs of ports that it joins.
    """
    output.require_destination(plot, output.PLOTS)
    found = _read_part(file, reading, ports, disjoint).passages(k)
    if plot is not None:
        found.draw(plot)
    if as_json:
        output.say_json(found.to_dict())
    else:
        output.say(*str(found).split("\n"))


def find_risks(
    file: File,
    *,
    allowed: Annotated[
        list[str] | None,
        Option(
            "--allow", "--allowed", metavar="PASSAGE", help="It must be possible. May be repeated."
        ),
    ] = None,
    forbidden: Annotated[
        list[str] | None,
        Option(
            "--forbid", "--forbidden", metavar="PASSAGE", help="It must not be. May be repeated."
        ),
    ] = None,
    ports: Ports = None,
    disjoint: Disjoint = "link",
    star: Annotated[
        bool, Option("--star/--no-star", help="Whether the links of a risk must meet at a node.")
    ] = True,
    links_per_risk: Annotated[int, Option(metavar="N", help="The limit on EPC.")] = 2,
    risks_per_link: Annotated[int, Option(metavar="N", help="The limit on CPE.")] = 2,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For the search.")] = None,
    destination: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Save the new part as .json.")
    ] = None,
    reading: Reading,
    as_json: Json = False,
) -> None:
    """Find the risks that make a part of a network allow some passages and forbid others.

    In the passage "a,b c,d / e,f" one path joins the ports a and b, and also c and d, while
    another joins e and f. In --forbid a * is any other port, and what --allow names is left out.
    If there are no such risks it exits 1, and if time runs out first, 3.
    """
    output.require_destination(destination, (".json",))
    if not (allowed or forbidden):
        raise InputError('say how the part must behave, as in --allow "a,b / c,d" or --forbid.')
    part = _read_part(file, reading, ports, disjoint)
    wanted = [part._in_order(_parsed(text, part)) for text in allowed or ()]
    unwanted: list[Passage] = []
    for text in forbidden or ():
        unwanted += _matches(part, text, wanted)
    limits = {"links_per_risk": links_per_risk, "risks_per_link": risks_per_link}
    found = divpath.gadgets.find_risks(
        part, wanted, unwanted, star, time_limit=time_limit, **limits
    )
    if found.part is not None and destination is not None:
        divpath.write(found.part.net, destination)
    if as_json:
        output.say_json(found.to_dict())
    else:
        output.say(*str(found).split("\n"))
    if found.status != "found":
        raise Exit(output.DISPROVED if found.status == "none" else output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"passages": passages, "find-risks": find_risks}


def _read_part(file: str, reading: Reading, ports: str | None, disjoint: Any) -> "Part":
    net = load(file, reading)
    if ports is not None:
        names = [name.strip() for name in ports.split(",")]
    else:
        names = [
            node for node, degree in zip(net.nodes, net.links_at.sizes, strict=True) if degree == 1
        ]
    if not names:
        raise InputError(f"{file}: no node has just one link, so the part has no ports.")
    return divpath.gadgets.Part(net, names, disjoint=disjoint)


def _parsed(text: str, part: "Part") -> list[list[list[str]]]:
    """Read a passage. One that no risks could make possible is taken for a slip of the pen."""
    if not re.fullmatch(PASSAGE, text):
        raise InputError(
            f'{quoted(text)} is not a passage like "a,b / c,d": pairs of ports, with a slash '
            "between the paths. Put a name that has a space in double quotes."
        )
    passage = [
        [[name.strip('"') for name in re.findall(NAME, pair)] for pair in re.findall(PAIR, path)]
        for path in re.findall(PATH, text)
    ]
    pairs = [pair for path in passage for pair in path]
    for port, count in Counter(chain(*pairs)).items():
        if count > 1 and port != "*":
            raise InputError(
                f"{quoted(text)} names the port {quoted(port)} twice, but a port has one link."
            )
    if part.net.directed:
        entries = {port for port in part.ports if part.net.arcs_from[port]}
        for kind, ports in (("entries", entries), ("exits", set(part.ports) - entries)):
            for one, other in pairs:
                if one in ports and other in ports:
                    raise InputError(
                        f"{quoted(one)} and {quoted(other)} are both {kind}, so no path joins them."
                    )
    return passage


def _matches(part: "Part", text: str, allowed: list["Passage"]) -> list["Passage"]:
    """Return the passages that a text stands for.

    If it has stars, the allowed ones are left out.
    """
    pattern = _parsed(text, part)
    named = [port for path in pattern for pair in path for port in pair]
    if "*" not in named:
        return [part._in_order(pattern)]
    choices = permutations([port for port in part.ports if port not in named], named.count("*"))
    matches = []
    for choice in map(iter, islice(choices, MOST_MATCHES + 1)):
        filled = [
            [[next(choice) if port == "*" else port for port in pair] for pair in path]
            for path in pattern
        ]
        matches.append(part._in_order(filled))
    if len(matches) > MOST_MATCHES:
        raise InputError(f"{quoted(text)} stands for over {MOST_MATCHES:,} passages. Use fewer *.")
    return [passage for passage in matches if passage not in allowed]
