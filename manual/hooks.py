"""What MkDocs does besides: formulas become MathML, and the search works without a server."""

import html
import json
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.plugins import event_priority

FORMULA = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
TEXT = re.compile(r"<mtext\b.*?</mtext>", re.DOTALL)

# A page that is opened as a file may not load a worker, but it may make one from a string.
FILE_WORKER = """if (location.protocol === "file:") {
  const script = URL.createObjectURL(new Blob([%s], { type: "text/javascript" }));
  Worker = class extends Worker {
    constructor() { super(script); }
  };
}
"""


def on_page_content(page_html: str, **_: object) -> str:
    return FORMULA.sub(_rendered, page_html)


def _rendered(formula: re.Match[str]) -> str:
    tag, latex = formula[1], html.unescape(formula[2])
    mathml = convert(latex, display="block" if tag == "div" else "inline")
    # The converter leaves the backslash of an escaped character in text, as in "path\_is\_cut".
    mathml = TEXT.sub(lambda text: re.sub(r"\\([_%#$&{}])", r"\1", text[0]), mathml)
    return f'<{tag} class="formula">{mathml}</{tag}>'


@event_priority(-100)  # after the search plugin has written its index
def on_post_build(config: Any) -> None:
    """Write the search index and its worker as scripts, which a page may load from a file."""
    site = Path(config["site_dir"])
    index = (site / "search" / "search_index.json").read_text("utf-8")
    (site / "search" / "search_index.js").write_text(f"var __index = {index}", "utf-8")
    (worker,) = site.glob("assets/javascripts/workers/search.*.min.js")
    script = FILE_WORKER % json.dumps(worker.read_text("utf-8"))
    (site / "search" / "file-worker.js").write_text(script, "utf-8")
