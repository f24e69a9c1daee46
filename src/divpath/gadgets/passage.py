"""A *passage* gives each path the pairs of ports that it joins inside a part."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, permutations
from typing import Any

from divpath.core.errors import InputError, listing, quoted, suggestion

Pair = tuple[str, str]
Passage = tuple[tuple[Pair, ...], ...]
GivenPassage = Iterable[Iterable[Iterable[object]]]

EXAMPLE = '[[("e1", "f1")], [("e2", "f2")]]'


def in_order(passage: Any, rank: Mapping[str, int]) -> Passage:
    """Check a passage, and return the one form that all its spellings share.

    The ports of a pair, the pairs of a path and the paths are sorted by the ``rank`` of the ports.
    Paths that join nothing are left out.

    >>> in_order([[], [("d", "c")], [("b", "a")]], {"a": 0, "b": 1, "c": 2, "d": 3})
    ((('a', 'b'),), (('c', 'd'),))
    """

    def ranks(pair: Pair) -> tuple[int, int]:
        return rank[pair[0]], rank[pair[1]]

    paths = []
    for path in _members(passage, passage):
        pairs = [_pair(pair, passage, rank) for pair in _members(path, passage)]
        if pairs:
            paths.append(tuple(sorted(pairs, key=ranks)))
    return tuple(sorted(paths, key=lambda pairs: list(map(ranks, pairs))))


def ports_of(passage: Iterable[Iterable[Pair]]) -> list[str]:
    return [port for pair in chain(*passage) for port in pair]


def side_by_side(entries: Sequence[str], exits: Sequence[str]) -> Passage:
    """Return the passage in which each path goes from its entry to its exit."""
    return tuple((pair,) for pair in zip(entries, exits, strict=True))


def other_exits(
    ports: Sequence[str], entries: Sequence[str], exits: Iterable[Sequence[str]]
) -> list[Passage]:
    """Return the passages from the entries to any ports but one of these sets of exits.

    >>> list(map(spelt, other_exits("abcde", "ab", ["cd"])))
    ['a,c / b,e', 'a,d / b,e', 'a,e / b,c', 'a,e / b,d']
    """
    wanted = list(map(set, exits))
    choices = permutations([port for port in ports if port not in entries], len(entries))
    return [side_by_side(entries, choice) for choice in choices if set(choice) not in wanted]


def spelt(passage: Passage) -> str:
    """Return a passage as the commands write it.

    >>> spelt(((("a", "b"), ("c", "d")), (("e", "f"),)))
    'a,b c,d / e,f'
    """
    return " / ".join(spelt_path(pairs) for pairs in passage if pairs) or "nothing"


def spelt_path(pairs: Iterable[Pair]) -> str:
    return " ".join(map(",".join, pairs))


def _members(value: Any, passage: object) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise _malformed(passage)
    return list(value)


def _pair(given: Any, passage: object, rank: Mapping[str, int]) -> Pair:
    ports = _members(given, passage)
    if len(ports) != 2 or any(isinstance(port, list | tuple) for port in ports):
        raise _malformed(passage)
    names = list(map(str, ports))
    for name in names:
        if name not in rank:
            hint = suggestion(name, rank) or f" The ports are {listing(list(rank), 12)}."
            raise InputError(f"{quoted(name)} is not a port.{hint}")
    one, other = sorted(names, key=rank.__getitem__)
    return one, other


def _malformed(passage: object) -> InputError:
    return InputError(
        f"a passage has a list of pairs of ports for each path, like {EXAMPLE}, "
        f"not {quoted(passage)}."
    )
