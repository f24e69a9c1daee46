"""The forms that an answer may take, and their values in a problem of the user's own."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np

from divpath.core.darts import link_of
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.routes import darts_between, given_path


class UsageError(InputError):
    """Raised within an algorithm, it stops the study and is no crash."""


def is_number(answer: Any) -> bool:
    """Return whether it is a real number other than NaN."""
    return isinstance(answer, Real) and not isinstance(answer, bool) and answer == answer


def unpacked(answer: Any) -> Any:
    """Return the answer with an array as a list, and with generators of paths or of
    nodes run out.
    """
    if isinstance(answer, np.ndarray):
        return answer.tolist()
    if isinstance(answer, Iterator):
        answer = list(answer)
    if isinstance(answer, list | tuple) and any(isinstance(path, Iterator) for path in answer):
        return [list(path) if isinstance(path, Iterator) else path for path in answer]
    return answer


def is_lone_path(answer: Any) -> bool:
    """Return whether the answer is one list of nodes or links, where a list of such lists is
    expected.
    """
    if not isinstance(answer, list | tuple) or not answer:
        return False
    return all(isinstance(name, str | Integral) for name in answer)


def is_link_set(net: Network, answer: Any) -> bool:
    """Return whether the answer is one flat collection of link ids, such as a tree."""
    if not isinstance(answer, list | tuple | set | frozenset):
        return False
    return all(isinstance(link, str) and link in net.links for link in answer)


def link_lists(net: Network, answer: Any) -> list[list[str]]:
    """Return the links of each path of an answer. A flat collection of link ids gives one list.

    Raises `InputError` if the answer is neither.
    """
    answer = getattr(answer, "paths", answer)
    if is_link_set(net, answer):
        return [list(answer)]
    if isinstance(answer, str | Mapping) or not isinstance(answer, Iterable):
        raise InputError(f"{quoted(answer)} is no number, no list of links and no list of paths.")
    lists = []
    for number, path in enumerate(answer, 1):
        if is_link_set(net, path):
            lists.append(list(path))
        elif path is not None:
            lists.append(net.links.take(link_of(given_path(net, path, f"path {number}"))))
    return lists


def answer_key(net: Network, answer: Any) -> Any:
    """Return a key that is equal for equal answers, whatever their order and spelling."""
    if isinstance(answer, Mapping):
        return frozenset((kind, str(name)) for kind, names in answer.items() for name in names)
    lists = [links for links in link_lists(net, answer) if links]
    if all(len(links) == 1 for links in lists) and len(lists) > 1:  # the same as a set of links
        lists = [[links[0] for links in lists]]
    return tuple(sorted(tuple(sorted(links)) for links in lists))


def is_ambiguous(net: Network, answer: Any) -> bool:
    """Return whether a path of the answer is given by its nodes, two of which have
    parallel links.
    """
    if not is_collection(answer):
        return False
    for path in answer:
        if not is_collection(path) or not all(str(name) in net.nodes for name in path):
            continue
        nodes = [net.nodes.position(str(name)) for name in path]
        choices = [len(darts_between(net, here, there)) for here, there in pairwise(nodes)]
        if choices and min(choices) >= 1 and max(choices) > 1:
            return True
    return False


def is_collection(given: Any) -> bool:
    """Return whether it is a list, a set or the like, but no text and no dictionary."""
    return isinstance(given, Collection) and not isinstance(given, str | Mapping)
