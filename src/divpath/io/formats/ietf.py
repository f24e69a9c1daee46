"""RFC 8345 topologies and OpenDaylight's older ``network-topology``, as JSON or XML.

Models differ in their prefixes and nesting, so a link's values are found by the names of their
leaves. Its risks are its SRLGs, and the links that it rests on, with theirs. A node that others
rest on is a site. One warning names whatever else the file says of the nodes and links.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from divpath.core import limits
from divpath.core.errors import InputError, counted, listing, printable, quoted
from divpath.core.headings import matching
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns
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

# Paths of leaves that are read, or that only identify or describe. All others get a warning.
DESCRIPTIVE = re.compile(
    r".*/(name|description|label|[\w-]*-name|(node|link|tp|te-node|te-tp|router)-id|clli|vendor"
    r"|model|ip-address|(node|tp|link)-type|opposite-link|is-abstract|te-(node|link)-template)"
    r"|.*/(statistics|te-nsrlgs)/.*"
)
READ_OF_NODES = re.compile(r"/supporting-node/.*|(?!/termination-point).*/(longitude|latitude)")
READ_OF_LINKS = re.compile(
    r"/(source|destination|supporting-link)/.*|/link-template/(priority|reference-change-policy)"
    r"|.*/underlay/.*|.*/srlg-length"
)
READ_OF_NETWORKS = re.compile(
    r"/((network|topology)-(id|types)|supporting-network|te-topology-identifier)(/.*)?"
    r"|.*/(link-template|node-template)/.*|.*/(provider-id|client-id|te-topology-id|server-provided)"
)
FLAG = "#flag"  # marks a leaf that JSON writes as [null]
STATUSES = {*LEAVES["status"].split(), *LEAVES["state"].split()}
CONTAINERS = {"te", "te-node-attributes", "te-link-attributes", "termination-point"}
CONTAINERS |= {"link-template"}
MOST_NAMED = 30  # in the warning


def tree(parent: Element, form: Any, depth: int = 0) -> Element:
    """Turn JSON into the children of ``parent``, as the XML of the same data would have them."""
    limits.require_within(limits.NESTING, depth, "levels of objects")
    form = int(form) if isinstance(form, float) and form.is_integer() else form
    parent.text = "" if isinstance(form, dict | list | None) else str(form)
    if isinstance(form, dict):
        for key, held in form.items():
            for value in held if isinstance(held, list) else [held]:
                child = tree(SubElement(parent, key.rpartition(":")[2]), value, depth + 1)
                if held == [None]:
                    child.set(FLAG, "yes")
    return parent


def attributed(root: Element, options: Options, warnings: list[str]) -> AttributedGraph:
    """Return the network that the options name, or the only one that has links."""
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
    sites: dict[str, list[str]] = {}
    for node, own_id in zip(nodes, ids, strict=True):
        for lower in node["supporting-node"] or ():
            sites.setdefault(lower, []).append(own_id)
    shared = [site for site, members in sites.items() if len(members) > 1]
    if shared and not options.risk_columns:
        warnings.append(
            f"several nodes rest on one lower node ({listing(shared, 3)}), but count as diverse. "
            "To make each a risk, give --risk-columns srlgs,supporting-node --ignore-unavoidable."
        )
    if routed := [_text(e, "link-id") for e in links if e.find(".//underlay/*/*") is not None]:
        warnings.append(
            f'the "underlay" of {listing(routed, 3)} is not followed, so shared risks may be '
            'missed. Name the links below as "supporting-link".'
        )
    warnings += _unread(root, networks[name])
    _apply_templates(root)
    rows = [_link(link, name, known) for link in links]
    paths = dict.fromkeys(path for link in links for path, _ in _leaves(link))
    if missed := [p for p in paths if OF_RISKS.search(p) and not SRLG.fullmatch(p)]:
        warnings.append(f"{listing(missed, 3)} may name risks, but is not read.")
    if any("metric" in row for row in rows):  # OpenROADM gives none to the links within a site
        rows = [{"metric": 0} | row if row.get("fibre (km)") == 0 else row for row in rows]
    return AttributedGraph(
        nodes=ids + unlisted,
        sources=ends[0::2],
        targets=ends[1::2],
        node_data=Columns(nodes + [{}] * len(unlisted)),
        link_data=Columns(rows),
        graph={"name": name, "directed": True, "sites": sites},
        origin=Origin(
            format="RFC 8345", sheet=name if options.sheet or len(networks) > 1 else None
        ),
    )


def _apply_templates(root: Element) -> None:
    """Put a link's templates before its own leaves, since the last value of a leaf counts.

    Of two templates, that with the lower priority number comes later, and so wins. SRLGs add up.
    """
    templates = {_text(one, "name"): one for one in root.iter("link-template")}
    for link in root.iter("link"):
        names = [_text(one, ".") for one in link.iter("te-link-template")]
        for name in names:
            if name not in templates:
                raise InputError(f"the file lacks the link template {quoted(name)}.")
        for template in sorted((templates[name] for name in names), key=_priority):
            link.insert(0, template)


def _priority(template: Element) -> float:
    text = _text(template, "priority")
    return number(text, "the priority of template", _text(template, "name")) if text else math.inf


def _unread(root: Element, network: Element) -> Iterator[str]:
    """Yield one warning that names all that is passed over, each with the first place where it
    stands.
    """
    first_owner: dict[str, str] = {}
    own = {*network.findall("node"), *network.findall("link")}
    for element in root.iter():
        kind = element.tag.removesuffix("-template")
        if kind not in ("node", "link"):
            continue
        is_template = element.tag != kind
        name = _text(element, "name" if is_template else f"{kind}-id")
        start = "/link-template" if element.tag == "link-template" else ""
        for path, text in [*_leaves(element, start), *_flags(element, start)]:
            if path.rpartition("/")[2] in STATUSES:
                is_read = (
                    kind == "link" and (element in own or is_template) and not ASIDE.search(path)
                )
                if is_read or text.casefold() in ("up", "inservice"):
                    continue
                what = f"{quoted(path.rpartition('/')[2])} ({printable(text[:40])})"
            elif (element in own or is_template) and not _is_known(kind, path):
                what = quoted(_subject(path))
            else:
                continue
            first_owner.setdefault(what, f"{element.tag} {quoted(name)}")
    for child in network:
        if child.tag not in ("node", "link"):
            for path, _ in _leaves(child, f"/{child.tag}"):
                if not READ_OF_NETWORKS.fullmatch(path) and not _is_descriptive(path):
                    first_owner.setdefault(quoted(_subject(path)), "the network")
    for node, port in _shared_ports(network):
        first_owner.setdefault("a shared port", f"node {quoted(node)} ({quoted(port)})")
    if first_owner:
        named = [f"{what} of {owner}" for what, owner in first_owner.items()]
        if len(named) > MOST_NAMED:
            named[MOST_NAMED:] = [f"and {len(named) - MOST_NAMED:,} more"]
        yield (
            "these are not read, here or elsewhere in the file, so the paths may disregard them: "
            f"{', '.join(named)}."
        )


def _flags(element: Element, path: str) -> Iterator[tuple[str, str]]:
    """Yield the leaves of YANG's type "empty", such as "overload", which say something by being
    there.
    """
    for child in element:
        if child.get(FLAG):
            yield f"{path}/{child.tag.lower()}", ""
        yield from _flags(child, f"{path}/{child.tag.lower()}")


def _shared_ports(network: Element) -> list[tuple[str, str]]:
    """Return the nodes and ports at which several links start, or at which several end."""
    uses = Counter(
        (side, _text(link, f"{side}-node"), _text(link, f"{side}-tp"))
        for link in network.findall("link")
        for side in ("source/source", "destination/dest")
    )
    return [(node, port) for (_, node, port), count in uses.items() if port and count > 1]


def _is_descriptive(path: str) -> bool:
    return bool(DESCRIPTIVE.fullmatch(path)) and not OF_RISKS.search(path)


def _subject(path: str) -> str:
    """Name the outermost meaningful container on a leaf's path, and any inner one about risks."""
    outer, *inner = [part for part in path.split("/")[1:] if part not in CONTAINERS] or [path]
    risks = [part for part in inner if OF_RISKS.search(part)]
    return f"{outer}/…/{risks[0]}" if risks else outer


def _is_known(kind: str, path: str) -> bool:
    """Return whether a leaf is read, has a warning of its own, or says nothing about routing."""
    if _is_descriptive(path):
        return True
    if kind == "node":
        return bool(READ_OF_NODES.fullmatch(path))
    is_column = path.rpartition("/")[2] in " ".join(LEAVES.values()).split()
    is_read = is_column and not ASIDE.search(path)
    return bool(is_read or READ_OF_LINKS.fullmatch(path) or OF_RISKS.search(path))


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def _ends(link: Element) -> tuple[str, str]:
    return _text(link, "source/source-node"), _text(link, "destination/dest-node")


def _leaves(element: Element, path: str = "") -> Iterator[tuple[str, str]]:
    """Yield the path and the text of each leaf under an element."""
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
    """Return a link's columns.

    Its risks include the links that it rests on, at any depth, and theirs.
    """
    values = _values(link)
    name = _text(link, "link-id")
    risks: dict[str, None] = {}
    layers = [(network, link)]
    for above, one in layers:
        risks |= {text: None for path, text in _leaves(one) if SRLG.fullmatch(path)}
        for lower in one.findall("supporting-link"):
            key = _text(lower, "network-ref") or above, _text(lower, "link-ref")
            if key in known and "/".join(key) not in risks:
                layers.append((key[0], known[key]))
            risks["/".join(key)] = None
    row: dict[str, Any] = {"id": name, "srlgs": list(risks)}
    for heading, leaves in LEAVES.items():
        given = [values[leaf] for leaf in leaves.split() if leaf in values]
        if given:
            row[heading] = given[0]
    metres = [number(span.text, "a length of link", name) for span in link.iter("SRLG-length")]
    inside = re.match("ADD|DROP|EXPRESS|XPONDER", values.get("link-type", ""))  # of a ROADM site
    if metres or inside:
        row["fibre (km)"] = sum(metres) / 1000
    return row
