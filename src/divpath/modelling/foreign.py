"""Models written in PuLP or gurobipy, or stored as LP or MPS files, copied into Pyomo.

The copy has the variables ``x[name]``, the constraints ``rows[name]`` and the objective ``cost``.
Neither library is imported here: whoever holds one of their models has imported it already.
"""

import math
import re
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import highspy
import pyomo.environ as pyo
from scipy import sparse

from divpath.backends.export import NEGATED
from divpath.backends.linear import has_room, returning
from divpath.core.errors import InputError, printable, quoted
from divpath.io.files import File, PathLike, naming

Terms = Iterable[tuple[float, Any]]  # coefficients, each with its Pyomo variable

# What a gurobipy model may hold that is not linear, by the attribute that counts it.
GUROBI_EXTRAS = {
    "NumQNZs": "a quadratic objective",
    "NumQConstrs": "quadratic constraints",
    "NumSOS": "SOS constraints",
    "NumGenConstrs": "general constraints, such as indicators",
    "NumPWLObjVars": "a piecewise-linear objective",
    "IsMultiObj": "several objectives",
    "NumScenarios": "scenarios",
}
GUROBI_INFINITY = 1e20  # Gurobi takes a larger bound for no bound
PULP_MAXIMIZES = "*SENSE:Maximize"  # the comment by which PuLP gives the sense in an MPS file


def is_from(library: str, kind: str, model: object) -> bool:
    """Return whether this is an instance of the library's class of that name."""
    return any(
        base.__name__ == kind and base.__module__.partition(".")[0] == library
        for base in type(model).__mro__
    )


def from_pulp(problem: Any) -> Any:
    """Return a copy of a ``pulp.LpProblem``."""
    names = [variable.name for variable in problem.variables()]
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise InputError(f"the PuLP problem has two variables called {quoted(repeated)}.")
    data = problem.toDict()
    if data["sos1"] or data["sos2"]:
        raise _not_linear("SOS constraints")
    model = _empty_model(problem.name)
    for variable in problem.variables():
        _pulp_variable(model, variable)
    for row in data["constraints"]:
        terms = [(term["value"], model.x[term["name"]]) for term in row["coefficients"]]
        _add_row(model, row["name"], terms, *_pulp_sides(row["sense"], row["constant"]))
    cost = [(term["value"], model.x[term["name"]]) for term in data["objective"]["coefficients"]]
    _set_objective(model, cost, problem.objective.constant, maximize=problem.sense < 0)
    return model


def pulp_lazy(problem: Any, lazy: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Let a separation routine read the PuLP problem's values, and return PuLP's constraints."""
    lazy = returning(lazy, count=lambda _: problem.numConstraints())
    variables = {variable.name: variable for variable in problem.variables()}

    def translated(model: Any) -> list[Any]:
        for name, variable in variables.items():
            variable.varValue = model.x[name].value
        given = lazy(problem)
        if is_from("pulp", "LpConstraint", given) or not isinstance(given, Iterable):
            given = [] if given is None else [given]
        rows = []
        for row in given:
            if not is_from("pulp", "LpConstraint", row):
                raise InputError(f"lazy returned {quoted(row)}, which is no PuLP constraint.")
            variables.update((x.name, x) for x, _ in row.items())  # some may be new
            terms = [(value, _pulp_variable(model, x)) for x, value in row.items()]
            constraint = _constraint(terms, *_pulp_sides(row.sense, row.constant))
            if constraint is not None:
                rows.append(constraint)
        return rows

    return translated


def _pulp_variable(model: Any, variable: Any) -> Any:
    if variable.name not in model.x:
        integer = variable.cat == "Integer"
        _add_variable(model, variable.name, variable.lowBound, variable.upBound, integer)
    return model.x[variable.name]


def _pulp_sides(sense: int, constant: float) -> tuple[float | None, float | None]:
    """Return the lower and upper bound on the terms of a PuLP constraint.

    The senses -1, 0 and 1 mean that ``terms + constant`` is at most 0, equal to 0 and at least 0.
    """
    return (-constant if sense >= 0 else None), (-constant if sense <= 0 else None)


def from_gurobi(given: Any) -> Any:
    """Return a copy of a ``gurobipy.Model``.

    Gurobi solves nothing, so its licence sets no limit.
    """

    def bound(value: float) -> float:
        return value if abs(value) < GUROBI_INFINITY else math.copysign(math.inf, value)

    given.update()
    for attribute, what in GUROBI_EXTRAS.items():
        if given.getAttr(attribute):
            raise _not_linear(what)
    model = _empty_model(given.ModelName)
    columns = []
    cost = []
    for variable in given.getVars():
        least = variable.LB
        most = variable.UB
        kind = variable.VType
        if kind not in "CBI":
            raise _not_linear(f"the semi-continuous variable {quoted(variable.VarName)}")
        if kind == "B":
            least = max(least, 0)
            most = min(most, 1)
        column = _add_variable(model, variable.VarName, bound(least), bound(most), kind != "C")
        columns.append(column)
        cost.append((variable.Obj, column))
    for constraint in given.getConstrs():
        row = given.getRow(constraint)
        side = bound(constraint.RHS)
        terms = [(row.getCoeff(at), columns[row.getVar(at).index]) for at in range(row.size())]
        least = None if constraint.Sense == "<" else side
        most = None if constraint.Sense == ">" else side
        _add_row(model, constraint.ConstrName, terms, least, most)
    _set_objective(model, cost, given.ObjCon, maximize=given.ModelSense < 0)
    return model


def from_file(path: PathLike) -> Any:
    """Return the model in an LP or MPS file, which may be gzipped. HiGHS parses it."""
    with naming(path):
        file = File(path)
        if file.suffix not in (".lp", ".mps"):
            raise InputError("the name of a model's file must end in .lp or .mps.")
        lp = _parsed(file.text, file.suffix)
    model = _empty_model(file.stem)
    kinds = lp.integrality_ or [highspy.HighsVarType.kContinuous] * lp.num_col_
    columns = []
    for name, least, most, kind in zip(
        lp.col_names_, lp.col_lower_, lp.col_upper_, kinds, strict=True
    ):
        integer = kind == highspy.HighsVarType.kInteger
        if not integer and kind != highspy.HighsVarType.kContinuous:
            raise _not_linear(f"the semi-continuous variable {quoted(name)}")
        columns.append(_add_variable(model, name, least, most, integer))

    entries = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    matrix = sparse.csc_array(entries, shape=(lp.num_row_, lp.num_col_)).tolil()
    names = lp.row_names_ or [""] * lp.num_row_
    for name, values, members, least, most in zip(
        names, matrix.data, matrix.rows, lp.row_lower_, lp.row_upper_, strict=True
    ):
        terms = zip(values, (columns[at] for at in members), strict=True)
        _add_row(model, name, terms, least, most)

    # The MPS format has no sense, so PuLP and divpath each say in a comment what they meant.
    comments = [line.strip() for line in file.text.split("\n", 10)[:10]]
    sign = -1 if NEGATED in comments else 1
    maximize = lp.sense_ == highspy.ObjSense.kMaximize or PULP_MAXIMIZES in comments or sign < 0
    cost = zip((sign * float(value) for value in lp.col_cost_), columns, strict=True)
    _set_objective(model, cost, sign * lp.offset_, maximize)
    return model


def _parsed(text: str, suffix: str) -> Any:
    """Return HiGHS's model of this text. Whatever HiGHS would drop or change is refused."""
    last_word = "ENDATA" if suffix == ".mps" else "End"
    if not re.search(rf"^\s*{last_word}\s*(\\.*)?$", text, re.IGNORECASE | re.MULTILINE):
        raise InputError(f"the line {quoted(last_word)} is missing. Has the file been cut short?")
    engine = highspy.Highs()
    complaints = []

    def listen(event: Any) -> None:
        kind, _, message = event.message.partition(":")
        # Bounds that contradict each other are read as they stand, and the model is infeasible.
        if kind in ("WARNING", "ERROR") and "inconsistent bounds" not in message:
            complaints.append(message)

    engine.setOptionValue("log_to_console", False)
    engine.setOptionValue("small_matrix_value", 1e-12)
    engine.cbLogging.subscribe(listen)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, f"model{suffix}")
        plain.write_text(text + "\n", encoding="utf-8")
        failed = engine.readModel(str(plain)) == highspy.HighsStatus.kError
    if failed or complaints or not engine.getNumCol():
        reason = _in_one_line(complaints[0], plain) if complaints else "it has no variables"
        raise InputError(
            f"this cannot be read as a linear model in the {suffix[1:].upper()} format "
            f"({reason.rstrip('.')})."
        )
    if engine.getHessianNumNz():
        raise _not_linear("a quadratic objective")
    engine.ensureColwise()
    lp = engine.getLp()
    if suffix == ".lp":
        _require_no_brackets_around_sums(lp.col_names_)
    return lp


def _in_one_line(complaint: str, file: Path) -> str:
    """Return HiGHS's message, with the number of the line in the place of its excerpt from the
    file.
    """
    place = re.search(rf"--> {re.escape(str(file))}:(\d+)", complaint)
    if place is None:
        return printable(" ".join(complaint.replace(str(file), "it").split()))
    parts = [complaint[: place.start()].strip(), *re.findall(r"= help: (.*)", complaint)]
    return printable(f"line {place[1]}: {'; '.join(parts)}")


def _require_no_brackets_around_sums(names: list[str]) -> None:
    """Refuse brackets around a sum.

    A name may hold brackets, so HiGHS would read ``2 (x + y)`` with the variables "(x" and "y)".
    """
    for name in names:
        if name.count("(") != name.count(")"):
            raise InputError(
                f"{quoted(name)} would be read as the name of a variable. The LP format has no "
                "brackets around sums, so multiply them out."
            )


def _empty_model(name: str) -> Any:
    model = pyo.ConcreteModel(name or "model")
    model.x = pyo.Var(pyo.Any, dense=False)
    model.rows = pyo.Constraint(pyo.Any)
    return model


def _unused(name: str | None, part: Any) -> str:
    """Return this name, or if it is empty or taken, the name with its position."""
    return name if name and name not in part else f"{name or ''}#{len(part) + 1}"


def _add_variable(
    model: Any, name: str, least: float | None, most: float | None, integer: bool
) -> Any:
    variable = model.x[_unused(name, model.x)]
    variable.domain = pyo.Integers if integer else pyo.Reals
    variable.bounds = least, most
    return variable


def _add_row(
    model: Any, name: str | None, terms: Terms, least: float | None, most: float | None
) -> None:
    constraint = _constraint(terms, least, most)
    if constraint is not None:
        model.rows[_unused(name, model.rows)] = constraint


def _constraint(terms: Terms, least: float | None, most: float | None) -> Any:
    """``least <= terms <= most`` as Pyomo takes it. Return None if it holds whatever the values."""
    least = -math.inf if least is None else least
    most = math.inf if most is None else most
    terms = [(coefficient, variable) for coefficient, variable in terms if coefficient]
    if not terms:
        return None if least <= 0 <= most else pyo.Constraint.Infeasible
    if not has_room(least, most):
        return pyo.Constraint.Infeasible
    if (least, most) == (-math.inf, math.inf):
        return None
    return least, _sum(terms), most


def _set_objective(model: Any, terms: Terms, constant: float, maximize: bool) -> None:
    sense = pyo.maximize if maximize else pyo.minimize
    model.cost = pyo.Objective(expr=_sum(terms) + constant, sense=sense)


def _sum(terms: Terms) -> Any:
    return pyo.quicksum(coefficient * variable for coefficient, variable in terms if coefficient)


def _not_linear(what: str) -> InputError:
    return InputError(
        f"the model has {what}, and only linear constraints and one linear objective reach a "
        "solver. Write that with binary variables."
    )
