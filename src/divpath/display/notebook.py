"""How a network and a result show themselves in Jupyter: a table and a picture."""

import warnings
from collections.abc import Mapping
from typing import Any

from divpath.core.errors import InputError, InputWarning, counted
from divpath.core.network import Network
from divpath.core.origin import reading_summary
from divpath.core.result import Result
from divpath.display import html, text
from divpath.display.wording import amount, headline

SHOWN_LINKS = 10  # The table of a network lists this many links.
LABELLED_LINKS = 30  # The picture of a model shows the risks if there are no more links.
DRAWN_LINKS = 20_000  # A network with more links gets no picture.


def network(net: Network) -> str:
    """Return the HTML for a network: its size, its first links, how it was read, and a picture."""
    sizes = {"node": net.nodes, "link": net.links, "risk": net.risks}
    counts = ", ".join(counted(len(ids), noun) for noun, ids in sizes.items())
    risks_of = net.risk_sets.transposed(len(net.links))
    rows: list[list[object]] = [
        [
            net.links[link],
            net.label(net.tails[link]),
            net.label(net.heads[link]),
            amount(net, net.lengths[link]),
            ", ".join(net.risks.take(risks_of.row(link)[:8])),
        ]
        for link in range(min(SHOWN_LINKS, len(net.links)))
    ]
    if len(net.links) > len(rows):
        rows.append([f"and {len(net.links) - len(rows):,} more"])
    title = f"{net.name or 'Network'}: {counts}"
    if net.directed:
        title += ", directed"
    return "".join(
        [
            html.paragraph(title, strong=True),
            html.table(rows, ["link", "from", "to", "length", "risks"]),
            html.paragraph(reading_summary(net)),
            picture(net),
        ]
    )


def result(net: Network, answer: Result) -> str:
    """Return the HTML for a result: its headline, tables and remarks, and a picture."""
    tables = [html.table(rows) for rows, _ in text.tables(net, answer)]
    remarks = html.paragraph(" ".join(text.remarks(net, answer, warnings=True)))
    title = html.paragraph(headline(net, answer.view()), strong=True)
    return "".join([title, *tables, remarks, picture(net, answer.view())])


def picture(
    net: Network, answer: Mapping[str, Any] | None = None, labels: bool | str = False
) -> str:
    """Return the network as an HTML image, with the paths and the cut of an answer.

    The string is empty if the network is too large to draw.
    """
    if len(net.links) > DRAWN_LINKS:
        return ""
    from divpath.plots import draw

    try:
        axes = draw(net, answer, link_labels=labels)
    except InputError:  # too large to lay out without coordinates
        return ""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # Nobody has asked for these labels.
        return html.picture(axes.get_figure(root=True), "a drawing of the network")
