"""Write the proof of a worst case, in the format that `divpath.certificates.worst_case` checks."""

import json
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from divpath.certificates import worst_case as checker
from divpath.certificates.worst_case import CostPiece, combined, cost_pieces
from divpath.core.errors import InputError, InputWarning
from divpath.core.network import Network
from divpath.io.files import PathLike, replacing
from divpath.studies.gaps.chance import exact
from divpath.studies.worst.alpha import ALL
from divpath.studies.worst.cells import Cell, Range, scaled
from divpath.studies.worst.leaves import Costs, LeafProof
from divpath.studies.worst.problems import Answer
from divpath.studies.worst.ratios import Piece
from divpath.studies.worst.symbolic import Terms
from divpath.studies.worst.tree import Node, spelled_form

COMPACT: Any = {"separators": (",", ":")}


class Outcome(NamedTuple):
    """An answer, with its probability, and its cost in the current cell as a form."""

    chance: Any
    answer: Answer
    cost: Terms


class LeafWriter:
    """Proves the bound at the leaves of one network's tree, and spells them."""

    def __init__(
        self, net: Network, span: Range, question: Mapping[str, Any], measure: str, alpha: Any
    ) -> None:
        self.net = net
        self.span = span
        self.measure = measure
        self.objective = question["objective"]
        self.maximises = question["maximise"]
        self.is_stated = self.objective == "stated"
        if alpha == ALL:
            self.alphas = Fraction(0), Fraction(1)
        else:
            self.alphas = Fraction(exact(alpha or 0)), Fraction(exact(alpha or 0))
        self.zero = [0] * (len(net.links) + 1)
        self.first_stated: list[Any] | None = None  # the rivals, if they are stated
        self._solutions: Sequence[Answer] | None = None

    def meet(self, solutions: Sequence[Answer], pieces: Callable[[], Sequence[Piece]]) -> None:
        """Set the rival solutions for the next leaves.

        ``pieces`` gives the linear pieces of their costs.
        """
        if solutions is self._solutions:
            return
        self._solutions = solutions
        if self.is_stated or self.objective in checker.COUNTS:
            self._pieces = [self._piece(*piece) for piece in pieces()]
        else:
            self._pieces = [piece for own in solutions for piece in self._pieces_of(own)]
        self._rivals: Costs | None = None
        self._stated = [
            {"cost": spelled_form(piece.full), "conditions": piece.conditions}
            for piece in (self._pieces if self.is_stated else ())
        ]
        if self.is_stated and self.first_stated is None:
            self.first_stated = self._stated

    def unsolvable(self) -> Node:
        return {"kind": "unsolvable", **self._own_rivals()}

    def answered(
        self, cell: Cell, bound: str, outcomes: Sequence[Outcome], best: Outcome | None
    ) -> Node:
        """Return the leaf for these outcomes.

        If one is a number, ``best`` is the optimum in the cell.

        Raises `BoundFails` if the bound does not hold.
        """
        proof = LeafProof(cell, self.span, checker.parsed_bound(bound), self.measure)
        spelled, costs = zip(*(self._spelled(outcome, proof) for outcome in outcomes), strict=True)
        leaf: Node = {"kind": "answer", "answers": list(spelled), **self._own_rivals()}
        if self.objective in checker.COUNTS and best is None:
            return leaf | proof.spelled()  # the checker compares two numbers
        chances = [outcome.chance for outcome in outcomes]
        size = len(self.zero)
        full = combined(zip(chances, (cost.full for cost in costs), strict=True), size)
        discounted = combined(zip(chances, (cost.discounted for cost in costs), strict=True), size)
        expected = Costs([CostPiece(full, discounted, [])], self.span)
        self._rivals = self._rivals or Costs(self._pieces, self.span)
        proof.prove(expected, self._rivals, self.maximises, self.alphas)
        if best is not None:
            leaf["solution"], piece = self._optimal(best, proof)
            proof.prove(expected, Costs([piece], self.span), not self.maximises, self.alphas)
        return leaf | proof.spelled()

    def _own_rivals(self) -> Node:
        is_as_before = not self.is_stated or self._stated == self.first_stated
        return {} if is_as_before else {"rivals": self._stated}

    def _spelled(self, outcome: Outcome, proof: LeafProof) -> tuple[Node, CostPiece]:
        """Return an answer as the file has it, and the piece of its cost that applies
        in the cell.
        """
        answer = outcome.answer
        piece = self._piece(outcome.cost)
        fields: Node = {} if outcome.chance == 1 else {"chance": str(outcome.chance)}
        if answer.is_stated:
            return fields | {"number": spelled_form(piece.full)}, piece
        if answer.cut is None:
            fields["paths"] = answer.paths
        else:
            fields["cut"] = {
                kind: list(map(getattr(self.net, kind).position, names))
                for kind, names in answer.cut.items()
            }
        if self.is_stated:
            fields["cost"] = spelled_form(piece.full)
        elif self.objective not in checker.COUNTS:
            pieces = self._pieces_of(answer)
            at = next(at for at, own in enumerate(pieces) if proof.applies(own))
            piece = pieces[at]
            if at:
                fields["piece"] = at
        return fields, piece

    def _optimal(self, best: Outcome, proof: LeafProof) -> tuple[Any, CostPiece]:
        if not (self.is_stated or self.objective in checker.COUNTS):
            return self._spelled(best, proof)
        full = self._piece(best.cost).full
        pieces = enumerate(self._pieces)
        return next((at, own) for at, own in pieces if own.full == full and proof.applies(own))

    def _pieces_of(self, answer: Answer) -> list[CostPiece]:
        return cost_pieces(self.objective, answer.paths or (), len(self.net.links))

    def _piece(self, cost: Terms, conditions: Sequence[Terms] = ()) -> CostPiece:
        rows = [scaled([self.span.from_zero(row)])[0].tolist() for row in conditions]
        return CostPiece(self.span.from_zero(cost), self.zero, rows)


def write_proof(
    path: PathLike, claim: Mapping[str, Any], entries: Sequence[tuple[int, str]]
) -> None:
    """Write the claim's fields, and a line for each network, given as its case and its JSON."""
    bounds = {json.loads(text).get("bound") for _, text in entries} - {None}
    is_for_all = any(case["alpha"] == ALL for case in claim["cases"])
    if is_for_all and len(bounds) > 1:
        raise InputError("a proof for all alphas needs one bound, and this one differs by network.")
    if not bounds:
        raise InputError("the bound is infinite, so there is nothing to prove.")
    bound = bounds.pop() if is_for_all else max(bounds, key=Fraction)
    heading = json.dumps({"format": checker.FORMAT, "bound": bound, **claim})
    with replacing(path) as temporary, temporary.open("w", encoding="ascii") as file:
        file.write(heading.removesuffix("}") + ', "networks": [')
        for at, (case, text) in enumerate(entries):
            network = {"case": case, **json.loads(text)}
            if network.get("bound") == bound:
                del network["bound"]
            file.write(("\n" if at == 0 else ",\n") + json.dumps(network, **COMPACT))
        file.write("\n]}\n")
        size = file.tell()
    if size > checker.MOST_BYTES:
        megabytes = math.ceil(size / 1e6), checker.MOST_BYTES // 10**6
        message = "the proof has {} MB, and the checker reads {} MB at most.".format(*megabytes)
        warnings.warn(message, InputWarning, stacklevel=3)
