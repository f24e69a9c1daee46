"""The row of a service: its columns, and its flat form for tables."""

from typing import Any

from divpath.batch.journal import Row
from divpath.core.headings import split_unit
from divpath.core.network import Network

KINDS = ("risk", "link", "node")
COLUMNS: dict[str, type] = {
    **dict.fromkeys(("service", "source", "target", "second_target", "verdict", "why"), str),
    **dict.fromkeys(("constraints", "status", "proof"), str),
    **dict.fromkeys(("paths", "better_paths", "ignored_risks", "warnings"), list),
    **dict.fromkeys(("shared", "single_points", "disks"), dict),
    **dict.fromkeys(("availability", "extra_length"), float),
    "must_be_diverse": bool,
}


def is_settled(row: Row) -> bool:
    return row["status"] in ("optimal", "infeasible", None)


def called(net: Network, row: Row, kind: str, name: str) -> str:
    """Return the name of an item of this row, for people."""
    if kind == "node":
        return net.label(net.nodes.position(name))
    disk = (row["disks"] or {}).get(name) if kind == "risk" else None
    return f"{name} (a disk near {disk['near']})" if disk else name


def listed(net: Network, row: Row, key: str) -> list[str]:
    """Return the items that are "shared" in this row, or its "single_points", as in "link L7"."""
    names = []
    for kind in KINDS:
        for name in (row[key] or {}).get(kind + "s", ()):
            shown = called(net, row, kind, name)
            speaks_for_itself = kind == "risk" and not name.isdigit()
            names.append(shown if speaks_for_itself else f"{kind} {shown}")
    return names


def role(place: int) -> str:
    """Return what a service's route is called, by its position among them."""
    return {0: "working", 1: "protection"}.get(place, f"protection {place}")


def records(net: Network, rows: list[Row]) -> list[dict[str, Any]]:
    """Return flat rows, all with the same keys. A column that no row fills is left out."""
    flat = [_record(net, row) for row in rows]
    widest = max(flat, key=len, default={})
    optional = {"second target", "availability", "extra length", "ignored risks", "warnings"}
    optional |= {"constraints"}
    keys = dict.fromkeys(key for record in [widest, *flat] for key in record)
    kept = [k for k in keys if k not in optional or any(r.get(k) not in (None, "") for r in flat)]
    return [{key: record.get(key) for key in kept} for record in flat]


def _record(net: Network, row: Row) -> dict[str, Any]:
    ends = {"from": row["source"], "to": row["target"], "second target": row["second_target"]}
    record = {
        "service": row["service"],
        **{key: end and called(net, row, "node", end) for key, end in ends.items()},
        "constraints": row["constraints"],
        "verdict": row["verdict"],
        "shared": "; ".join(listed(net, row, "shared")),
        "single points of failure": "; ".join(listed(net, row, "single_points")),
        "why": row["why"],
        "availability": row["availability"],
        "extra length": _rounded(row["extra_length"]) if row["verdict"] == "shared" else None,
        "status": row["status"],
        "proof": row["proof"],
        "ignored risks": "; ".join(row["ignored_risks"] or ()),
        "warnings": " ".join(row["warnings"] or ()),
    }
    for place, path in enumerate(row["paths"] or ()):
        own = {
            "sites": " - ".join(called(net, row, "node", node) for node in path["nodes"]),
            "links": "; ".join(path["links"]),
            **totals(net, path),
            "risks": "; ".join(path["risks"]),
        }
        record |= {f"{role(place)} {key}": value for key, value in own.items()}
    return record


def totals(net: Network, path: dict[str, Any]) -> dict[str, Any]:
    """Return a path's totals, each once, under a heading with its unit."""
    found = {}
    for name, total in path["totals"].items():
        if name not in (net.length_name, "hops") or name == "length":
            unit = net.unit_of(name)
            measure = name if name == "length" else split_unit(name)[0]
            found[f"{measure} ({unit})" if unit and unit != measure else measure] = _rounded(total)
    return found | {"hops": len(path["links"])}


def _rounded(total: float | None) -> float | None:
    """Return a sum without its last digits, which hold only rounding errors."""
    return None if total is None else float(f"{total:.13g}")
