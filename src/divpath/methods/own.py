"""A method that the user wrote: its name, and the checks on what it reports.

Its paths and cuts are checked like any others. Its bounds cannot be, unless they come with a
certificate, so the result says that they are taken on trust.
"""

import sys
from collections.abc import Sequence
from types import ModuleType

import numpy as np

from divpath.algorithms.proofs import ALGORITHM, EVIDENT, Bound, Proof
from divpath.core import items
from divpath.core.arrays import Ints, ints
from divpath.core.errors import InputError, VerificationError, counted, quoted
from divpath.core.routes import given_path, nodes_of
from divpath.core.tolerance import OPTIMALITY, below
from divpath.methods import registry
from divpath.methods.groups import ALL_FEATURES
from divpath.methods.method import Method
from divpath.methods.search import Search

FORM_OF_PATHS = 'A method reports a list of paths, each of nodes or of link ids: [["s", "v", "t"]].'


def method_of(given: object) -> Method:
    """Turn a module, a function or a `Method` into a `Method`.

    A module or a function declares no features, so it is run on any query. A function that is its
    module's ``run`` stands for that module, whose ``obstacle`` then applies.
    """
    if isinstance(given, Method):
        method = given
    elif isinstance(given, ModuleType):
        method = Method(given.__name__.rpartition(".")[2], given, partial=ALL_FEATURES)
    elif callable(given):
        module = sys.modules.get(getattr(given, "__module__", ""))
        if module and getattr(module, "run", None) is given:
            return method_of(module)
        name = getattr(given, "__name__", type(given).__name__)
        method = Method(name, given, partial=ALL_FEATURES)
    else:
        raise InputError(
            f"method must be a name, or your own function, module or Method, not {quoted(given)}."
        )
    if not callable(method.part("run")):
        raise InputError(f"the method {quoted(method.name)} defines no function run(search).")
    return method


def name_of(method: Method) -> str:
    """Return the name for the result, which must not pass for that of one of our methods."""
    if method.name == "auto" or any(
        ours.name == method.name and ours is not method for ours in registry.METHODS
    ):
        return f"{method.name} (yours)"
    return method.name


class CheckedSearch(Search):
    """The search that a user's method reports to. It takes paths and cuts by their ids too."""

    def offer(self, paths: Sequence[object]) -> None:
        super().offer(self._darts(paths))

    def offer_cut(self, cut: object) -> None:
        if cut is not None and not isinstance(cut, np.ndarray):
            cut = items.find(self.instance.net, cut, "the cut")
        super().offer_cut(cut)

    def solved(self, paths: Sequence[object] | None, proof: Proof = ALGORITHM) -> None:
        found = None if paths is None else self._darts(paths)
        if found is not None:
            self._require_right_ends(found)
        super().solved(found, proof)

    def _require_right_ends(self, paths: list[Ints]) -> None:
        """Refuse an optimum that has too few or too many paths, or a path with other ends."""
        instance = self.instance
        name = quoted(self.settings.method)
        demands = instance.slots[:1] * len(paths) if self.objective.counts else instance.slots
        if len(paths) != len(demands):
            raise InputError(
                f"the method {name} gave search.solved {counted(len(paths), 'path')}, but the "
                f"question asks for {len(demands)}. If there are no such paths, give it None."
            )
        net = instance.query.net
        for number, (path, demand) in enumerate(zip(paths, demands, strict=True), 1):
            if not len(path) and self.objective.leaves_out:
                continue
            nodes = nodes_of(net, path).tolist()
            if nodes[:1] + nodes[-1:] != [demand.source, demand.target]:
                raise InputError(
                    f"path {number} of the method {name} does not lead from "
                    f"{quoted(net.label(demand.source))} to {quoted(net.label(demand.target))}."
                )

    def settle_claims(self) -> None:
        """Mark the bounds that have no proof as unchecked, and refuse any that is refuted."""
        if not self.objective.counts:
            best = self.best
            best.bound, best.length_bound = _labelled(best.bound), _labelled(best.length_bound)
            if best.paths and below(best.value, best.bound.value, OPTIMALITY):
                claim = f"nothing costs less than {best.bound.value:g}"
                if best.bound.value == np.inf:
                    claim = "there are no paths"
                self._refuse(claim, f"paths of cost {best.value:g} are known")
            return
        count = self.count
        if count.most_paths.value < np.inf:
            count.most_paths = _labelled(count.most_paths)
        if count.least_cut.value > len(count.paths):
            count.least_cut = _labelled(count.least_cut)
        if count.most_paths.value < len(count.paths):
            claim = f"there are at most {count.most_paths.value:g} paths"
            self._refuse(claim, f"{len(count.paths)} are known")

    def _refuse(self, claim: str, fact: str) -> None:
        name = quoted(self.settings.method)
        raise VerificationError(f"the method {name} claims that {claim}, but {fact}.")

    def _darts(self, paths: Sequence[object]) -> list[Ints]:
        """Return the darts of a path.

        An array holds darts already, and anything else is read like a path that a user types.
        """
        net = self.instance.query.net
        found = []
        for number, path in enumerate(items.listed(paths), 1):
            what = f"path {number} of the method {quoted(self.settings.method)}"
            if not isinstance(path, np.ndarray):
                try:
                    found.append(given_path(net, path, what))
                except InputError as refusal:
                    raise InputError(f"{refusal} {FORM_OF_PATHS}") from None
            elif path.ndim == 1 and np.isin(path, np.arange(len(net.ends))).all():
                found.append(ints(path))
            else:
                raise InputError(f"{what} is an array, but not of the network's darts.")
        return found


def _labelled(bound: Bound) -> Bound:
    """Mark a nonzero bound that has no proof as unchecked. Only a bound of 0 is evident."""
    return Bound(bound.value, ALGORITHM) if bound.proof is EVIDENT and bound.value else bound
