"""The parts of the gadget `Sat`, with the lemmas of ``docs/degree-six.md`` about them."""

from collections.abc import Sequence
from functools import cache
from itertools import chain

from divpath.gadgets.building import NetworkBuilder, lanes
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.part import Part
from divpath.gadgets.passage import Passage, other_exits, ports_of, side_by_side
from divpath.gadgets.sat_variable import (
    NEIGHBOURS,
    OCCURRENCES,
    Variable,
    add_occurrence,
    add_switch,
)

E, F, H = lanes("e"), lanes("f"), lanes("h")
SINGLES = ("p", "q")
MODEL = Variable(1, {})  # Its single links have dead ends, which serve as ports.


def claims_about(variables: Sequence[Variable]) -> list[PartClaim]:
    return [_switches(variables), _occurrences(variables), _variables(variables)]


@cache
def switch() -> Part:
    builder = NetworkBuilder()
    add_switch(builder, "x", [E, F, H])
    builder.place_around("x", [*H, *E, *F])
    return _part(builder, "switch", [*E, *F, *H])


@cache
def occurrence() -> Part:
    builder = NetworkBuilder()
    add_occurrence(builder, "x", [E, F], SINGLES)
    builder.place_around("x", [*E, "p", *F[::-1], "q"])
    return _part(builder, "occurrence", [*E, *F, *SINGLES])


@cache
def variable() -> Part:
    builder = NetworkBuilder()
    MODEL.add_to(builder, left=0)
    singles = chain.from_iterable(map(MODEL.single_ends, OCCURRENCES))
    return _part(builder, "variable", [*MODEL.entries, *MODEL.exits, *singles])


def _part(builder: NetworkBuilder, name: str, ports: list[str]) -> Part:
    return Part(builder.build(name, directed=False, source=None, target=None), ports)


def _switches(variables: Sequence[Variable]) -> PartClaim:
    ports = switch().ports
    roles = [role for role in NEIGHBOURS if role not in OCCURRENCES]
    return PartClaim(
        "switch",
        "The pair can pass a switch just between its stem and one of its two branches.",
        switch(),
        _stars(variables, roles, ["x", *ports]),
        allowed=[side_by_side(H, E), side_by_side(H, F)],
        forbidden=[
            *other_exits(ports, H, [E, F]),
            *other_exits(ports, E, [H]),
            *other_exits(ports, F, [H]),
        ],
    )


def _occurrences(variables: Sequence[Variable]) -> PartClaim:
    ports = occurrence().ports
    return PartClaim(
        "occurrence",
        "The pair can only go straight through an occurrence. A lone path can cross it.",
        occurrence(),
        _stars(variables, list(OCCURRENCES), ["x", *ports]),
        allowed=[side_by_side(E, F), [[SINGLES]]],
        forbidden=[*other_exits(ports, E, [F]), *other_exits(ports, F, [E])],
    )


def _stars(
    variables: Sequence[Variable], roles: list[str], names: list[str]
) -> list[dict[str, str]]:
    return [dict(zip(names, one.star(role), strict=True)) for one in variables for role in roles]


def _variables(variables: Sequence[Variable]) -> PartClaim:
    def nodes(one: Variable) -> list[str]:
        return [node for role in NEIGHBOURS for node in one.star(role)]

    first, second = side_by_side(MODEL.entries, MODEL.exits)
    return PartClaim(
        "variable",
        "A pair that enters a variable leaves it as a pair. Either path can then cross the plain "
        "occurrences or the negated one, never both kinds, and can do nothing else there.",
        variable(),
        [dict(zip(nodes(MODEL), nodes(one), strict=True)) for one in variables],
        allowed=[[first, [*second, *_crossings(value)]] for value in (True, False)],
        forbidden=_breaks_the_variable,
    )


def _crossings(value: bool) -> list[list[str]]:
    """Return the pairs of ports by which a lone path crosses the occurrences that a value makes
    true.
    """
    return [MODEL.single_ends(role) for role, needed in OCCURRENCES.items() if needed == value]


def _breaks_the_variable(passage: Passage) -> bool:
    entries, exits = set(MODEL.entries), set(MODEL.exits)
    if not all(entries.intersection(ports_of([path])) for path in passage):
        return False  # The claim is only about paths that enter as a pair.
    pairs = [set(pair) for pair in chain(*passage)]
    if not all(pair & exits for pair in pairs if pair & entries):
        return True
    others = [sorted(pair) for pair in pairs if not pair & entries]
    return not any(all(pair in _crossings(value) for pair in others) for value in (True, False))
