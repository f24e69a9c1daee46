"""An audit's findings in words."""

from divpath.batch.journal import Row
from divpath.core.errors import counted
from divpath.core.network import Network

KINDS = ("risk", "link", "node")
WIDTH = 90


def why(net: Network, row: Row) -> str:
    """Return the finding for one pair, as a phrase."""
    if row["status"] == "unbounded":
        return "a path that nothing can cut"
    if row["status"] != "optimal":
        return f"at least {counted(row['paths'] or 0, 'path')} when time ran out"
    if row["paths"] != 1:
        return counted(row["paths"], "disjoint path") if row["paths"] else "no path at all"
    causes = [(kind, name) for kind in KINDS for name in row[kind + "s"]]
    if not causes:
        return "no single failure separates them, but any two paths share one"
    first = culprit_name(net, *causes[0], WIDTH)
    return f"{first} (and {len(causes) - 1:,} more)" if len(causes) > 1 else first


def radius_table(summaries: list[Row]) -> list[tuple[str, ...]]:
    """Return the lines of `AuditReport.by_radius`, under their headings."""
    columns = {
        "radius": ("radius", ",.10g"),
        "unprotected": ("unprotected", ","),
        "paths": ("mean paths", ".2f"),
        "length": ("mean length", ",.5g"),
        "stretch": ("mean stretch", ".3f"),
        "first_stretch": ("of the shortest", ".3f"),
    }
    lines = (
        tuple(
            "-" if one[key] is None else format(one[key], form)
            for key, (_, form) in columns.items()
        )
        for one in summaries
    )
    return [tuple(heading for heading, _ in columns.values()), *lines]


def culprit_name(net: Network, kind: str, name: str, width: int) -> str:
    """Return the name of a risk, link or node as a report shows it, in at most ``width``
    characters.
    """
    if kind == "link":
        ends = link_ends(net, net.links.position(name))
        is_named_by_ends = name == ends.replace(" - ", "-")
        name = f"link {name}" if is_named_by_ends else f"link {name} ({ends})"
    elif kind == "node":
        name = f"node {net.label(net.nodes.position(name))}"
    elif name in net.risks:
        name = f"risk {name}"
    return name if len(name) <= width else name[: width - 3] + "..."


def link_ends(net: Network, link: int) -> str:
    return f"{net.label(net.tails[link])} - {net.label(net.heads[link])}"
