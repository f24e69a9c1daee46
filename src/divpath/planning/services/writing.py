"""A plan or an assessment as a table, a workbook, map features or a page."""

import csv
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from divpath.core.errors import InputError, printable
from divpath.core.headings import split_unit
from divpath.core.network import Network
from divpath.io.building.cells import text_cell
from divpath.io.files import PathLike, replacing
from divpath.io.geojson import path_geometry
from divpath.planning.services.report import ServiceReport
from divpath.running.journal import Row

CELL_TEXT = 32_767  # the most characters that a workbook's cell holds
FILLS = {"shared": "FDE3D0", "unprotected": "FDE3D0", "no route": "F8CFCF", "undecided": "EEEEEE"}


def write(report: ServiceReport, path: PathLike) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in WRITERS:
        raise InputError(f"{path}: the name must end in one of {', '.join(WRITERS)}.")
    with replacing(path) as temporary:
        WRITERS[suffix](report, temporary)


def role(place: int) -> str:
    return "working" if place == 0 else "protection" if place == 1 else f"protection {place}"


def records(report: ServiceReport) -> list[dict[str, Any]]:
    """Flat rows, all with the same keys. A column that no row fills is left out."""
    flat = [_record(report, row) for row in report.rows]
    widest = max(flat, key=len, default={})
    optional = {"second target", "availability", "extra length", "ignored risks", "warnings"}
    optional |= {"constraints"}
    keys = dict.fromkeys(key for record in [widest, *flat] for key in record)
    kept = [k for k in keys if k not in optional or any(r.get(k) not in (None, "") for r in flat)]
    return [{key: record.get(key) for key in kept} for record in flat]


def _record(report: ServiceReport, row: Row) -> dict[str, Any]:
    net = report.network
    ends = {"from": row["source"], "to": row["target"], "second target": row["second_target"]}
    record = {
        "service": row["service"],
        **{key: end and report.called(row, "node", end) for key, end in ends.items()},
        "constraints": row["constraints"],
        "verdict": row["verdict"],
        "shared": "; ".join(report.listed(row, "shared")),
        "single points of failure": "; ".join(report.listed(row, "single_points")),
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
            "sites": " - ".join(report.called(row, "node", node) for node in path["nodes"]),
            "links": "; ".join(path["links"]),
            **totals(net, path),
            "risks": "; ".join(path["risks"]),
        }
        record |= {f"{role(place)} {key}": value for key, value in own.items()}
    return record


def totals(net: Network, path: dict[str, Any]) -> dict[str, Any]:
    """A path's totals, each once, under a heading with its unit."""
    found = {}
    for name, total in path["totals"].items():
        if name not in (net.length_name, "hops") or name == "length":
            unit = net.unit_of(name)
            measure = name if name == "length" else split_unit(name)[0]
            found[f"{measure} ({unit})" if unit and unit != measure else measure] = _rounded(total)
    return found | {"hops": len(path["links"])}


def _rounded(total: float | None) -> float | None:
    """Without the last digits of a sum, which are rounding."""
    return None if total is None else float(f"{total:.13g}")


def _csv(report: ServiceReport, path: Path) -> None:
    rows = _table(records(report))
    plain = all(str(cell).isascii() for row in rows for cell in row)
    # Without the mark, Excel reads UTF-8 as the local code page.
    with path.open(
        "w", encoding="utf-8" if plain else "utf-8-sig", newline="", errors="replace"
    ) as file:
        csv.writer(file).writerows(
            [text_cell(c) if isinstance(c, str) else c for c in row] for row in rows
        )


def _xlsx(report: ServiceReport, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill

    points = [{**point, "services": "; ".join(point["services"])} for point in report.single_points]
    notes = [{"note": note} for note in (report.headline, *report.all_warnings, *report.remarks)]
    book = Workbook()
    book.remove(book.active)
    for title, flat in {"Routes": records(report), "Single points": points, "Notes": notes}.items():
        sheet = book.create_sheet(title)
        for line, row in enumerate(_table(flat) if flat else [["none"]], 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(line, column)
                if isinstance(value, str):
                    cell.value = printable(value)[:CELL_TEXT] or None
                    cell.data_type = "s" if value else "n"  # a name is no formula
                else:
                    cell.value = value
                width = sheet.column_dimensions[cell.column_letter]
                width.width = max(
                    width.width or 0, min(len(str(value)) + 2, 150 if title == "Notes" else 48)
                )
                if line == 1:
                    cell.font = Font(bold=True)
                elif list(flat[0])[column - 1] == "verdict" and value in FILLS:
                    cell.fill = PatternFill("solid", fgColor=FILLS[value])
                elif list(flat[0])[column - 1] == "availability":
                    cell.number_format = "0.00000000"
        sheet.freeze_panes = "B2" if title == "Routes" else "A2"
    book["Routes"].auto_filter.ref = book["Routes"].dimensions
    with path.open("wb") as file:
        book.save(file)


def _geojson(report: ServiceReport, path: Path) -> None:
    net, features = report.network, []
    for row, record in zip(report.rows, records(report), strict=True):
        about = {
            key: value
            for key, value in record.items()
            if not key.startswith(("working", "protection"))
        }
        drawn = [
            (path_geometry(net, route), {"role": role(place), **route})
            for place, route in enumerate(row["paths"] or ())
        ]
        for geometry, own in drawn or [(None, {})]:  # type: ignore[list-item]
            features.append({"type": "Feature", "properties": about | own, "geometry": geometry})
    summary = {"summary": report.headline, "notes": [*report.all_warnings, *report.remarks]}
    collection = {"type": "FeatureCollection", "divpath": summary, "features": features}
    path.write_text(json.dumps(collection, allow_nan=False) + "\n", encoding="utf-8")


def _html(report: ServiceReport, path: Path) -> None:
    from divpath.pages import page

    net = report.network
    services = [
        row | {"totals": [totals(net, route) for route in row["paths"] or ()]}
        for row in report.rows
    ]
    title = "Route plan" if report.kind == "plan" else "Routes in service"
    text = page(net, title, report.headline, services, report.remarks, warnings=report.warnings)
    path.write_text(text, encoding="utf-8")


def _table(flat: Sequence[dict[str, Any]]) -> list[list[Any]]:
    return [list(flat[0]), *(list(record.values()) for record in flat)]


WRITERS: dict[str, Callable[[ServiceReport, Path], None]] = {
    ".xlsx": _xlsx,
    ".csv": _csv,
    ".geojson": _geojson,
    ".html": _html,
}
