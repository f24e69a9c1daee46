"""What the pages under ``models/`` say about the LP bounds."""

import math
from random import Random

import pyomo.environ as pyo
import pytest

import divpath
from divpath import Network
from divpath.modelling.formulate import formulate
from tests.formulations.cases import QUESTIONS, random_network
from tests.support import network, seeds


@pytest.mark.parametrize("disjoint", ["link", "node"])
def test_the_path_relaxations_are_flows_that_are_blind_to_risks(disjoint):
    for seed in seeds(10):
        net = random_network(Random(seed))
        blind = Network.from_dict(net.to_dict() | {"risks": []})
        most = divpath.max_paths(blind, disjoint=disjoint).value
        least = divpath.k_paths(blind, disjoint=disjoint).value
        least = math.inf if least is None else least
        bounds = [
            formulate(problem, net, disjoint=disjoint, **keywords).lp_bound()
            for problem, keywords in [("max_paths", {}), ("k_paths", {}), ("pair", {"alpha": 0.2})]
        ]
        assert bounds == pytest.approx([most, least, (1 + 0.2) / 2 * least], abs=1e-7)


def test_the_cut_relaxation_pays_once_for_a_risk_that_it_uses_many_times():
    links = "s-a a-b b-c c-d d-t"
    program = formulate("min_cut", network(links, {"duct": links}), "s", "t")
    assert (program.lp_bound(), program.solve().objective) == pytest.approx((1 / 5, 1))


def test_the_cut_relaxation_is_exact_for_links_alone():
    for seed in seeds(10):
        net = Network.from_dict(random_network(Random(seed)).to_dict() | {"risks": []})
        assert formulate("min_cut", net).lp_bound() == pytest.approx(divpath.min_cut(net).value)


@pytest.mark.parametrize(("problem", "keywords"), QUESTIONS)
def test_the_duals_prove_the_lp_bound_of_the_fractional_solution(problem, keywords):
    """Strong duality, from the model as Pyomo holds it."""
    program = formulate(problem, random_network(Random(3)), **keywords)
    lp, model = program.solve_lp(), program.model
    variables = [v for v in model.component_data_objects(pyo.Var) if not v.fixed]
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))

    def of(numbers, part):
        return numbers.get(part.parent_component().name, {}).get(part.index(), 0)

    for variable in variables:
        variable.value = 0
    dual = sum(of(lp.duals, c) * ((c.ub if c.has_ub() else c.lb) - c()) for c in constraints)
    dual += sum(of(lp.reduced_costs, v) * round(of(lp.values, v)) for v in variables)
    for variable in variables:
        variable.set_value(of(lp.values, variable), skip_validation=True)
    (objective,) = model.component_data_objects(pyo.Objective)
    assert [dual, pyo.value(objective)] == pytest.approx([lp.objective] * 2, abs=1e-7)
    assert all(constraint.slack() > -1e-7 for constraint in constraints)
