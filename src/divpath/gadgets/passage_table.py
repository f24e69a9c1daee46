"""All the passages of a part, as a sequence, a table and a picture."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from divpath.batch.journal import Row
from divpath.batch.report import StudyReport
from divpath.core.errors import InputError, counted
from divpath.display import html, text
from divpath.gadgets.passage import Passage, ports_of, spelt, spelt_path
from divpath.io.files import PathLike

if TYPE_CHECKING:
    from divpath.gadgets.part import Part

DRAWN = 24  # passages in one picture


@dataclass(repr=False, eq=False)
class Passages(StudyReport, Sequence[Passage]):
    """What `Part.passages` returns: a sequence of passages, those with fewer pairs first.

    Each is a tuple with one entry for each of the ``k`` paths, which is a tuple of pairs of ports.
    In a directed part a pair is (entry, exit). ``in`` takes a passage in any order, and ``==``
    tells whether two parts have the same passages.

    A passage is *maximal* if no path can join one more pair. Leaving pairs out gives the rest.

    Attributes
    ----------
    part : Part
    k : int
    maximal : list
        The maximal passages.
    """

    part: "Part"
    k: int
    _passages: list[Passage]

    @classmethod
    def of(cls, part: "Part", k: int, found: Iterable[Passage]) -> Self:
        ordered = sorted(found, key=lambda passage: (len(ports_of(passage)), passage))
        return cls(part, k, [passage + ((),) * (k - len(passage)) for passage in ordered])

    def __len__(self) -> int:
        return len(self._passages)

    def __getitem__(self, position: Any) -> Any:
        return self._passages[position]

    def __contains__(self, passage: Any) -> bool:
        try:
            return self.part._in_order(passage) in self._ordered
        except InputError:
            return False

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Passages):
            return self._passages == other._passages
        return self._passages == other

    def __str__(self) -> str:
        (cells,) = self._tables()
        return "\n".join([self.headline, *text.table(cells, "<" * len(cells[0]))])

    @cached_property
    def maximal(self) -> list[Passage]:
        smaller = {less for passage in self._ordered for less in self._without_a_pair(passage)}
        return [passage for passage in self if self.part._in_order(passage) not in smaller]

    @cached_property
    def rows(self) -> list[Row]:  # type: ignore[override]
        maximal = set(self.maximal)
        shown_paths = max(1, *map(len, self._ordered))
        return [
            {f"path {path + 1}": spelt_path(passage[path]) for path in range(shown_paths)}
            | {"maximal": passage in maximal}
            for passage in self
        ]

    @property
    def headline(self) -> str:
        found = f"{counted(len(self), 'passage')} of {counted(self.k, 'path')}"
        return f"{found}, {len(self.maximal):,} of them maximal"

    def to_dict(self) -> dict[str, Any]:
        """Return the ports, ``k`` and the passages, ready for `json.dump`."""

        def as_lists(passages: Iterable[Passage]) -> list[Any]:
            return [[list(map(list, pairs)) for pairs in passage] for passage in passages]

        listed = {"passages": as_lists(self), "maximal": as_lists(self.maximal)}
        return {"ports": list(self.part.ports), "k": self.k, **listed}

    def draw(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw the maximal passages, 24 at most. Dotted lines join links that share a risk.

        Parameters
        ----------
        path
            A .png, .svg or .pdf file to save the picture in.
        ax
            Matplotlib axes to draw in.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from divpath.plots.passages import draw_passages

        drawn = self.maximal[::-1][:DRAWN]
        panels = [(spelt(passage), self.part._routes(passage) or []) for passage in drawn]
        title = self.headline
        if len(drawn) < len(self.maximal):
            title += f"; {len(drawn)} are drawn"
        named = {port: port for port in self.part.ports}
        return draw_passages(self.part.net, named, panels, title, path, ax)

    @cached_property
    def _ordered(self) -> set[Passage]:
        return {tuple(filter(None, passage)) for passage in self._passages}

    def _without_a_pair(self, passage: Passage) -> Iterator[Passage]:
        for dropped in (pair for pairs in passage for pair in pairs):
            yield self.part._in_order([set(pairs) - {dropped} for pairs in passage])

    def _tables(self) -> list[list[list[str]]]:
        paths = [column for column in self.rows[0] if column != "maximal"]
        cells = [[*paths, "maximal"]]
        for row in self.rows:
            cells.append([*(row[path] or "-" for path in paths), "yes" if row["maximal"] else "no"])
        return [cells]

    def _picture(self) -> str:
        return html.picture(self.draw().get_figure(root=True), self.headline)
