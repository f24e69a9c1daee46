"""The cells of the notebooks, and the code on the pages of ``models/``."""

import json

from tests.support import ROOT
from tests.test_docs import blocks

COURSE = ROOT / "course"
LESSONS = {int(path.name.partition("-")[0]): path for path in COURSE.glob("*.ipynb")}


def cells(path, kind):
    every = json.loads(path.read_text(encoding="utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in every)
    return ["".join(cell["source"]) for cell in every if cell["cell_type"] == kind]


def function_source(page, name):
    """The block of a page that defines this function."""
    (source,) = [b for b in blocks(ROOT / "models" / f"{page}.md", "python") if f"def {name}(" in b]
    return source
