"""The base class of the studies' reports."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from divpath.batch.journal import Row
from divpath.display import html, latex

if TYPE_CHECKING:
    import pandas


class StudyReport(ABC):
    """The ``rows`` of a study, as a summary, a DataFrame, LaTeX and a display in a notebook.

    A subclass is a dataclass with a field ``rows``, made with ``repr=False``. Its `_tables`
    serve the notebook and LaTeX alike, and it defines ``draw(path=None, *, ax=None)``.
    """

    rows: list[Row]

    @property
    @abstractmethod
    def headline(self) -> str:
        """The finding in a line."""

    @property
    def remarks(self) -> list[str]:
        """What a reader must know besides the rows."""
        return []

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the summary, ready for `json.dump`."""

    def to_frame(self) -> "pandas.DataFrame":
        """Return the rows as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._records())

    def to_latex(self) -> str:
        """Return the report's tables, each as a LaTeX ``tabular`` with the rules of the package
        booktabs.

        Returns
        -------
        str
            Ready for a ``table`` environment. A report without figures gives its headline.
        """
        tables = [cells for cells in self._tables() if len(cells) > 1]
        return "\n".join(map(latex.tabular, tables or [[["finding"], [self.headline]]]))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline}>"

    def _repr_html_(self) -> str:
        tables = (html.table(cells, header) for header, *cells in self._tables() if cells)
        remarks = map(html.paragraph, self.remarks)
        return "".join([html.paragraph(self.headline, True), *tables, *remarks, self._picture()])

    def _records(self) -> list[Row]:
        """Return the lines of the DataFrame."""
        return self.rows

    def _tables(self) -> Iterable[Sequence[Sequence[Any]]]:
        """Return the tables for a notebook and for LaTeX, each with its header as the
        first line.
        """
        return ()

    def _picture(self) -> str:
        """Return the HTML that a notebook shows last."""
        return ""

    def _count(self, verdicts: Iterable[str]) -> dict[str, int]:
        """Return the number of rows with each of these verdicts."""
        found = Counter(row["verdict"] for row in self.rows)
        return {verdict: found[verdict] for verdict in verdicts}
