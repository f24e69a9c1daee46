"""The scripts under ``models/`` meet their side constraints, and the worked solutions run."""

import re
import runpy
import sys

import pytest

from divpath.modelling.formulate import Solution
from tests import test_docs
from tests.support import ROOT

LEASED = {"Braunschweig", "Hannover", "Fulda", "Wuerzburg"}
CONDITIONS = {
    "max_paths": lambda result: max(path.length for path in result.paths) <= 900,
    "min_cut": lambda result: len(result.cut["risks"]) <= 1,
    "k_paths": lambda result: any("Frankfurt" in path.nodes for path in result.paths),
    "pair": lambda result: abs(result.paths[0].length - result.paths[1].length) <= 50,
    "disjoint_paths": lambda result: sum(len(LEASED & {*p.nodes}) for p in result.paths) <= 2,
}


@pytest.mark.parametrize("script", sorted((ROOT / "models").glob("*.py")), ids=lambda p: p.stem)
@pytest.mark.slow
def test_a_script_solves_on_both_engines_and_draws(script, tmp_path, monkeypatch, capsys):
    picture, drawn, draw = tmp_path / "answer.png", [], Solution.draw
    monkeypatch.setattr(Solution, "draw", lambda *call: (drawn.append(call[0]), draw(*call)))
    monkeypatch.setattr(sys, "argv", [str(script), str(picture)])
    runpy.run_path(str(script), run_name="__main__")

    plain, highs, cpsat, *_ = capsys.readouterr().out.splitlines()
    result = drawn[0].result
    assert (highs, cpsat) == tuple(
        f"{name}: {result.value:g}, optimal" for name in ("highs", "cpsat")
    )
    assert not plain.startswith(f"plain: {result.value:g},")  # the side constraint binds
    assert CONDITIONS[script.stem](result)
    assert picture.read_bytes().startswith(b"\x89PNG")
    page = script.with_name(script.stem.replace("_", "-") + ".md").read_text(encoding="utf-8")
    assert "\n".join([plain, highs, cpsat]) in page


@pytest.mark.parametrize("page", sorted(ROOT.glob("models/[a-z]*.md")), ids=lambda page: page.stem)
@pytest.mark.slow
def test_every_exercise_has_a_solution_that_runs(page, tmp_path, monkeypatch, capsys):
    solutions = page.parent / "solutions" / page.name
    questions = re.split("## Exercises|## Further questions", page.read_text())[1]
    asked = re.findall(r"^(\d+)\. ", questions, re.MULTILINE)
    assert asked
    assert asked == re.findall(r"^## (\d+)\. ", solutions.read_text(), re.MULTILINE)
    test_docs.test_examples(solutions, tmp_path, monkeypatch, capsys)
    test_docs.test_links_lead_somewhere(solutions)
