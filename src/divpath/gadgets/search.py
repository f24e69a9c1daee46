"""Backtracking for the source problems. It shares nothing with the routing algorithms."""

from collections.abc import Callable, Iterable, Iterator

from divpath.runtime.deadline import Deadline


def simple_paths(
    source: str, target: str, onward: Callable[[list[str]], Iterable[str]], deadline: Deadline
) -> Iterator[list[str]]:
    """Yield every simple path. ``onward`` gives the nodes to which a path so far may go next."""
    stack = [[source]]
    while stack:
        deadline.check()
        path = stack.pop()
        if path[-1] == target:
            yield path
        else:
            stack += [[*path, node] for node in onward(path) if node not in path]
