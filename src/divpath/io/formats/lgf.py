"""LEMON graph files, with the ``@srlgs`` section of the regional-failure papers.

``@nodes`` have ``label`` and perhaps ``coords``; ``@attributes`` may give ``source`` and
``target``. Each line of ``@srlgs`` lists the link labels of one risk: "srlg-1", "srlg-2", ...
"""

import re
from dataclasses import dataclass, field

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.interchange import AttributedGraph, Columns, own_keys
from divpath.io.files import File
from divpath.io.options import Options

TOKEN = re.compile(r'"((?:[^"\\]|\\.)*)"|(\([^()]*\)|\S+)')  # "(1, 2)" is one token
ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{1,2}|[0-7]{1,3}|.)")
CONTROLS = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))
Section = list[tuple[int, list[str]]]


@dataclass
class LgfSection:
    """A section's rows: first the unnamed ends, if any, then one cell per heading."""

    rows: list[dict[str, str]] = field(default_factory=list)
    ends: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    @classmethod
    def of(cls, section: Section, unnamed: int) -> "LgfSection":
        table = cls()
        header = section[0][1] if section and section[0][1] != ["-"] else []
        header = ["id" if name in ("label", "labels") else name for name in header]
        if section and not unnamed and "id" not in header:
            raise InputError(f'line {section[0][0]}: the header of @nodes has no "label".')
        for line, cells in section[1:]:
            if len(cells) != unnamed + len(header):
                raise InputError(
                    f"line {line}: the section's header calls for {unnamed + len(header)} values, "
                    f"but there are {len(cells)}."
                )
            table.rows.append(dict(zip(header, cells[unnamed:], strict=True)))
            table.ends.append(cells[:unnamed])
            table.lines.append(line)
        return table


def read(file: File, options: Options) -> Network:
    sections = _sections(file)
    if "nodes" not in sections or ("edges" in sections) == ("arcs" in sections):
        raise InputError("a LEMON file needs @nodes, and either @edges or @arcs.")
    nodes = LgfSection.of(sections["nodes"], 0)
    links = LgfSection.of(sections.get("edges") or sections.get("arcs", []), 2)
    ids = [row["id"] for row in nodes.rows]
    stated = {cells[0]: cells[-1] for _, cells in sections.get("attributes", [])}
    groups = sections.get("srlgs", [])
    risks = [{"id": f"srlg-{at}", "links": members} for at, (_, members) in enumerate(groups, 1)]
    unread = sections.keys() - {"nodes", "edges", "arcs", "srlgs", "attributes"}
    file.warnings += [f"the section {quoted('@' + name)} is not read." for name in sorted(unread)]
    return AttributedGraph(
        nodes=ids,
        sources=[source for source, _ in links.ends],
        targets=[target for _, target in links.ends],
        node_data=Columns(nodes.rows),
        link_data=Columns(links.rows),
        graph=own_keys(stated, ids) | {"directed": "arcs" in sections, "risks": risks},
        origin=Origin(format="LEMON"),
        node_lines=nodes.lines,
        link_lines=links.lines,
        risk_lines=[line for line, _ in groups],
    ).network(options)


def _unescaped(escape: re.Match[str]) -> str:
    """Decode an escape as C does: a letter, a hexadecimal or octal code, or the
    character itself.
    """
    code = escape[1]
    if code[0] in "01234567" or len(code) > 1:
        return chr(int(code[1:], 16) if code[0] == "x" else int(code, 8))
    return CONTROLS.get(code, code)


def _sections(file: File) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    section = None
    for line, text in file.lines():
        if text.startswith("@"):
            name = text.split()[0][1:].casefold()
            if name in sections:
                raise InputError(f"line {line}: this is a second section {quoted('@' + name)}.")
            section = sections[name] = []
        elif section is None:
            raise InputError(f"line {line}: expected a section such as @nodes, not {quoted(text)}.")
        else:
            cells = [ESCAPE.sub(_unescaped, bare or inner) for inner, bare in TOKEN.findall(text)]
            section.append((line, cells))
    return sections
