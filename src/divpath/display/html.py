"""The pieces of HTML with which objects show themselves in a notebook. All text is escaped."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any


def paragraph(text: str, strong: bool = False) -> str:
    return f"<p><b>{escape(text)}</b></p>" if strong else f"<p>{escape(text)}</p>"


def table(rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> str:
    """Return an HTML table. A cell that is None is left empty."""

    def row(cells: Sequence[object], tag: str) -> str:
        texts = ("" if cell is None else escape(str(cell)) for cell in cells)
        return "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts)

    lines = [row(header, "th")] if header else []
    lines += [row(cells, "td") for cells in rows]
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def picture(figure: Any, alt: str = "") -> str:
    """Return a Matplotlib figure as an image that is embedded in the HTML."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=80, bbox_inches="tight")
    data = base64.b64encode(png.getvalue()).decode("ascii")
    return f'<img alt="{escape(alt)}" src="data:image/png;base64,{data}">'
