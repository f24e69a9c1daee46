"""A program shows every constraint and every variable of its model."""

import re

import pyomo.environ as pyo

import divpath
from divpath.modelling.mathematics import written_out


def lines(page):
    found = re.findall(r'<div style="[^"]*">(.*?)</div>', page)
    return [re.sub("</?em>|</sub>", "", line).replace("<sub>", "_") for line in found]


def test_nothing_is_left_out():
    program = divpath.formulate("k_paths", divpath.read("example:luo-wang-2"))
    assert len(lines(program._repr_html_())) == 1 + 75 + 70


def test_the_mathematics_is_that_of_the_model():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["<a>", "b"], domain=pyo.Binary)
    model.y = pyo.Var(bounds=(-2, None))
    model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 5))
    a, b = model.x.values()
    b.fix(1)
    model.gain = pyo.Objective(expr=-a + 2.5 * model.y - 3, sense=pyo.maximize)
    model.rows = pyo.ConstraintList()
    for row in (a + b >= 1, a <= 3 * model.n, model.y == 0, (1, model.y - model.n, 4), a >= 0):
        model.rows.add(row)
    model.rows[5].deactivate()
    assert "maximise" in written_out(model)
    assert lines(written_out(model)) == [
        "− x_&lt;a&gt; + 2.5 y − 3",
        "x_&lt;a&gt; + 1 ≥ 1",
        "x_&lt;a&gt; ≤ 3 n",
        "y = 0",
        "1 ≤ y − n ≤ 4",
        "x_&lt;a&gt; ∈ {0, 1}",
        "x_b = 1",
        "y ∈ [−2, ∞)",
        "n ∈ [0, 5], integer",
    ]
