"""The solvers by name, each with the user's options. This module imports none until it runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from divpath.core.errors import InputError, quoted
from divpath.runtime.deadline import Deadline

if TYPE_CHECKING:
    from divpath.backends.digits import Precision
    from divpath.backends.matrix import Matrix
    from divpath.backends.outcome import EngineProgress

ENGINES = ("highs", "cpsat")  # those that are always installed
# Options under which a status or a bound is about another problem than the one that was posed.
CHANGE_THE_PROBLEM = re.compile(
    "|".join(
        [
            r"cut_?off|cut(up|lo)|objective_(bound|target)|obj(lim|stop)",  # these cut the search
            r"limits/(primal|dual)|hinted_value|^debug_",
            r"countsols|benders",  # under these SCIP rejects solutions that hold
            r"solve_relaxation|nomip|^solver$",  # these drop integrality
            r"user_\w+_scale",  # these change the unit of the bound
            r"infinit|hugeval|matrix_value",  # these drop bounds or coefficients
            r"^read_\w+_file",  # this brings in a start that nobody has checked
        ]
    ),
    re.IGNORECASE,
)
TOLERANCE = re.compile(r"tolerance|^numerics/.*(tol|eps)", re.IGNORECASE)
WIDEST_TOLERANCE = 1e-6  # the allowance that is taken off a bound assumes no more


@dataclass(frozen=True)
class Engine:
    """A solver with its options: "highs", "cpsat", "scip" or another that Pyomo drives."""

    name: str
    options: Mapping[str, Any] = field(default_factory=dict)
    log: bool = False

    @classmethod
    def checked(cls, name: Any, options: object = None, log: bool = False) -> "Engine":
        """Check that the solver can run here, and that the options keep it exact.

        Raises `InputError` otherwise.
        """
        if not isinstance(options, Mapping | None):
            raise InputError(
                f"options map a solver's own names to values, unlike {quoted(options)}."
            )
        engine = cls(name, dict(options or {}), log)
        for option, value in engine.options.items():
            engine._require_harmless(option, value)
        if engine._module_name == "other":
            engine._module.find(name)
        return engine

    @property
    def precision(self) -> "Precision":
        precision: Precision = self._module.PRECISION
        return precision

    def require(self, matrix: "Matrix") -> None:
        """Raise `NotApplicableError` if it cannot take this matrix."""
        if self.name == "cpsat":
            self._module.require_bounded_integers(matrix)

    def run(self, matrix: "Matrix", deadline: Deadline, progress: "EngineProgress") -> None:
        self._module.run(matrix, deadline, progress, self)

    def _require_harmless(self, option: object, value: Any) -> None:
        """Refuse an option that would change the meaning of the status or the bound.

        The tolerances of a solver that Pyomo drives may be widened, since `other` then claims no
        optimum.
        """
        if not isinstance(option, str) or CHANGE_THE_PROBLEM.search(option):
            raise InputError(
                f"the option {quoted(option)} would change what the status or the bound means. To "
                "bound the objective, add a constraint; for the relaxation, call solve_lp."
            )
        if self._module_name == "other" or not TOLERANCE.search(option):
            return
        if not isinstance(value, int | float) or value > WIDEST_TOLERANCE:
            raise InputError(
                f"the option {quoted(option)} must be a number of {WIDEST_TOLERANCE:g} or less. A "
                "wider tolerance would change what the status or the bound means."
            )

    @property
    def _module_name(self) -> str:
        direct = self.name in ENGINES or (self.name == "scip" and find_spec("pyscipopt"))
        return self.name if direct else "other"

    @property
    def _module(self) -> ModuleType:
        return import_module(f"divpath.backends.{self._module_name}")
