"""The scripts under ``models/`` run, and their answers meet their side constraints."""

import runpy
import sys

import pytest

import divpath.plots
from tests.support import ROOT

CONDITIONS = {
    "max_paths": lambda result: max(path.length for path in result.paths) <= 900,
    "min_cut": lambda result: len(result.cut["risks"]) <= 1,
    "k_paths": lambda result: any("Frankfurt" in path.nodes for path in result.paths),
    "pair": lambda result: abs(result.paths[0].length - result.paths[1].length) <= 50,
}


@pytest.mark.parametrize("script", sorted((ROOT / "models").glob("*.py")), ids=lambda p: p.stem)
def test_a_script_solves_on_both_engines_and_draws(script, tmp_path, monkeypatch, capsys):
    picture, drawn, draw = tmp_path / "answer.png", [], divpath.plots.draw
    monkeypatch.setattr(divpath.plots, "draw", lambda *call: (drawn.append(call), draw(*call)))
    monkeypatch.setattr(sys, "argv", [str(script), str(picture)])
    runpy.run_path(str(script), run_name="__main__")

    plain, highs, cpsat, *_ = capsys.readouterr().out.splitlines()
    ((_, result, _),) = drawn
    assert (highs, cpsat) == tuple(
        f"{name}: {result.value:g}, optimal" for name in ("highs", "cpsat")
    )
    assert not plain.startswith(f"plain: {result.value:g},")  # the side constraint binds
    assert CONDITIONS[script.stem](result)
    assert picture.read_bytes().startswith(b"\x89PNG")
    page = script.with_name(script.stem.replace("_", "-") + ".md").read_text(encoding="utf-8")
    assert "\n".join([plain, highs, cpsat]) in page
