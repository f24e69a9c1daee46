"""RFC 8345 topologies and OpenDaylight's older ``network-topology``, as JSON or XML.

Models differ in their prefixes and nesting, so a link's values are found by the names of their
leaves. Its risks are its SRLGs, and the links that it rests on, with theirs.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from divpath.core import limits
from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.headings import matching
from divpath.core.origin import Origin
from divpath.io.building.interchange import Attributed, Columns
from divpath.io.building.values import identifier, number
from divpath.io.options import Options

SIGNATURE = re.compile(r"""["<:](network|topology)-id[\s">]""")
SRLG = re.compile(
    r"(.*/|.*-)?(srlg|shared-risk-link-group)(s|-list|-ids?|-values?|-names?|s?/(value|id))?"
)
OF_RISKS = re.compile(r"(?<!n)(srlg|shared-risk)(?!.*(length|type|usage)$)")
ASIDE = re.compile("information-source|underlay|termination-point")
LEAVES = {  # per column, the leaves that give it, the preferred first
    "metric": "te-default-metric te-metric te-igp-metric igp-metric metric metric1",
    "delay (µs)": "te-delay-metric",
    "status": "oper-status operational-state",
    "state": "admin-status administrative-state",
}


def tree(parent: Element, form: Any, depth: int = 0) -> Element:
    """``parent`` with the children that the XML of the same data would have."""
    limits.require_within(limits.NESTING, depth, "levels of objects")
    form = int(form) if isinstance(form, float) and form.is_integer() else form
    parent.text = "" if isinstance(form, dict | list | None) else str(form)
    for key, held in form.items() if isinstance(form, dict) else ():
        for value in held if isinstance(held, list) else [held]:
            tree(SubElement(parent, key.rpartition(":")[2]), value, depth + 1)
    return parent


def attributed(root: Element, options: Options, warnings: list[str]) -> Attributed:
    """The network that the options name, or the only one that has links."""
    held = ((_text(one, "network-id") or _text(one, "topology-id"), one) for one in root.iter())
    networks = {name: one for name, one in held if name and one.find("link") is not None}
    chosen = list(networks) if options.sheet is None else matching(options.sheet, networks)
    if len(chosen) != 1:
        choice = f"the networks with links are {listing(list(networks), 12)}. Choose with --sheet."
        raise InputError(choice if networks else "no network of this RFC 8345 file has links.")
    (name,) = chosen
    known = {
        (n, _text(e, "link-id")): e for n, one in networks.items() for e in one.findall("link")
    }
    listed = networks[name].findall("link")
    links = [link for link in listed if all(_ends(link))]
    if len(links) < len(listed):
        warnings.append(f"{counted(len(listed) - len(links), 'link')} with one end cannot be used.")
    nodes = [_node(node) for node in networks[name].findall("node")]
    ids = [identifier(node["id"], 'a "node-id"') for node in nodes]
    ends = [end for link in links for end in _ends(link)]
    unlisted = list(dict.fromkeys([*ids, *ends]))[len(set(ids)) :]
    below = Counter(lower for node in nodes for lower in node["supporting-node"] or ())
    if shared := [lower for lower, uses in below.items() if uses > 1 and not options.risk_columns]:
        warnings.append(
            f"several nodes rest on one lower node ({listing(shared, 3)}), but count as diverse. "
            "To make each a risk, give --risk-columns srlgs,supporting-node --ignore-unavoidable."
        )
    if routed := [_text(e, "link-id") for e in links if e.find(".//underlay/*/*") is not None]:
        warnings.append(
            f'the "underlay" of {listing(routed, 3)} is not followed, so shared risks may be '
            'missed. Name the links below as "supporting-link".'
        )
    _apply_templates(root)
    rows = [_link(link, name, known) for link in links]
    paths = dict.fromkeys(path for link in links for path, _ in _leaves(link))
    if missed := [p for p in paths if OF_RISKS.search(p) and not SRLG.fullmatch(p)]:
        warnings.append(f"{listing(missed, 3)} may name risks, but is not read.")
    if any("metric" in row for row in rows):  # OpenROADM gives none to the links within a site
        rows = [{"metric": 0} | row if row.get("fibre (km)") == 0 else row for row in rows]
    return Attributed(
        nodes=ids + unlisted,
        sources=ends[0::2],
        targets=ends[1::2],
        node_data=Columns(nodes + [{}] * len(unlisted)),
        link_data=Columns(rows),
        graph={"name": name, "directed": True},
        origin=Origin(
            format="RFC 8345", sheet=name if options.sheet or len(networks) > 1 else None
        ),
    )


def _apply_templates(root: Element) -> None:
    """Put a link's templates before its own leaves, which then outrank them. SRLGs add up."""
    templates = {_text(one, "name"): one for one in root.iter("link-template")}
    for link in root.iter("link"):
        for name in [_text(one, ".") for one in link.iter("te-link-template")]:
            if name not in templates:
                raise InputError(f"the file lacks the link template {quoted(name)}.")
            link.insert(0, templates[name])


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def _ends(link: Element) -> tuple[str, str]:
    return _text(link, "source/source-node"), _text(link, "destination/dest-node")


def _leaves(element: Element, path: str = "") -> Iterator[tuple[str, str]]:
    for child in element:
        yield from _leaves(child, f"{path}/{child.tag.lower()}")
    if text := _text(element, "."):
        yield path, text


def _values(element: Element) -> dict[str, str]:
    return {p.rpartition("/")[2]: text for p, text in _leaves(element) if not ASIDE.search(p)}


def _node(node: Element) -> dict[str, Any]:
    lower = list(dict.fromkeys(_text(one, "node-ref") for one in node.findall("supporting-node")))
    values = {k: v for k, v in _values(node).items() if k in ("name", "longitude", "latitude")}
    return values | {"id": _text(node, "node-id"), "supporting-node": lower or None}


def _link(link: Element, network: str, known: dict[tuple[str, str], Element]) -> dict[str, Any]:
    values, name, risks = _values(link), _text(link, "link-id"), dict[str, None]()
    layers = [(network, link)]
    for above, one in layers:
        risks |= {text: None for path, text in _leaves(one) if SRLG.fullmatch(path)}
        for lower in one.findall("supporting-link"):
            key = _text(lower, "network-ref") or above, _text(lower, "link-ref")
            layers += [(key[0], known[key])] if key in known and "/".join(key) not in risks else []
            risks["/".join(key)] = None
    row: dict[str, Any] = {"id": name, "srlgs": list(risks)}
    row |= {h: values[leaf] for h in LEAVES for leaf in LEAVES[h].split()[::-1] if leaf in values}
    metres = [number(span.text, "a length of link", name) for span in link.iter("SRLG-length")]
    inside = re.match("ADD|DROP|EXPRESS|XPONDER", values.get("link-type", ""))  # of a ROADM site
    return row | ({"fibre (km)": sum(metres) / 1000} if metres or inside else {})
