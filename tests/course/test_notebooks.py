"""The notebooks run, hold no outputs, and each exercise has a solution that checks itself."""

import json
import re

import pytest

from divpath.cli import run
from tests.support import ROOT

COURSE = ROOT / "course"


def cells(path, kind):
    every = json.loads(path.read_text(encoding="utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in every)
    return ["".join(cell["source"]) for cell in every if cell["cell_type"] == kind]


@pytest.mark.parametrize("lesson", sorted(COURSE.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_lesson_and_its_solutions(lesson):
    solutions = COURSE / "solutions" / lesson.name
    for notebook in (lesson, solutions):
        exec("\n".join(cells(notebook, "code")), {})
    exercises = re.findall(r"(?m)^(\d)\. ", cells(lesson, "markdown")[-1])
    assert exercises == re.findall(r"\*\*(\d)\.\*\*", "".join(cells(solutions, "markdown"))) != []
    assert all("ssert" in cell for cell in cells(solutions, "code"))


def test_the_course_is_copied_without_overwriting_work(tmp_path, capsys):
    assert run(["examples", str(tmp_path)]) == 0
    worked = tmp_path / "course" / "1-flows.ipynb"
    worked.write_text("mine")
    run(["examples", str(tmp_path)])
    assert worked.read_text() == "mine"
    assert (tmp_path / "models" / "solutions" / "pair.md").exists()
    for page in [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]:
        for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links out of the copy, to {link}"
    run(["examples"])
    assert re.search(r"example:alpha-tight +Its only pairs", capsys.readouterr().out)
