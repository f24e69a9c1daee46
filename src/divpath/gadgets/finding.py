"""What a cross-check found."""

from dataclasses import dataclass, field
from typing import Any, Literal

from divpath.core.network import Network
from divpath.core.result import Result
from divpath.display import html, notebook


@dataclass
class Finding:
    """The outcome of `crosscheck`. In a notebook it shows itself as a table and a picture.

    Parameters
    ----------
    verdict : {"pass", "violation", "undecided"}
        "violation" if there are ``faults``; "undecided" if time ran out first.
    answer : {"yes", "no"} or None
        The source instance's.
    witness : str or None
        Its best solution, for a person.
    predicted : float or None
        The gadget's optimum by the reduction; None for no solution.
    optimum : float or None
        The same by the integer program, or by the gadget's method.
    claims : list of str
        The claims about the network's shape that hold.
    faults : list of str
        What failed, each after the name of its check and a colon.
    result : Result or None
        With ``prove=True``, the gadget's question answered. It has ``proof == "certificate"``, and
        `divpath.verify` checks it, unless time ran out or no certificate was found.
    checked_steps : list of str
        If the gadget declares parts, the steps of its proof that hold at every copy of a part, in a
        network of any size. Every way through the parts has been tried.
    written_steps : list of str
        The steps that are then left to the written argument.

    Examples
    --------
    >>> from divpath.gadgets import Partition, crosscheck
    >>> found = crosscheck(Partition((1, 2, 5)))
    >>> found.verdict, found.answer, found.predicted, found.faults
    ('pass', 'no', 6.5, [])
    """

    verdict: Literal["pass", "violation", "undecided"] = "undecided"
    answer: Literal["yes", "no"] | None = None
    witness: str | None = None
    predicted: float | None = None
    optimum: float | None = None
    claims: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    result: Result | None = None
    checked_steps: list[str] = field(default_factory=list, kw_only=True)
    written_steps: list[str] = field(default_factory=list, kw_only=True)
    _net: Network | None = field(default=None, repr=False, compare=False, kw_only=True)
    _answer: dict[str, Any] | None = field(default=None, repr=False, compare=False, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """Return the finding as a row.

        Returns
        -------
        dict
            Ready for `json.dump`. Of the ``result``, it has only the kind of "proof".
        """
        row = {
            key: value
            for key, value in vars(self).items()
            if key not in ("result", "_net", "_answer")
        }
        return row if self.result is None else row | {"proof": self.result.proof}

    def to_frame(self) -> Any:
        """Return the finding as a table, to join with others by `pandas.concat`.

        Returns
        -------
        pandas.DataFrame
            The one row of `to_dict`.
        """
        import pandas as pd

        return pd.DataFrame([self.to_dict()])

    def _repr_html_(self) -> str:
        row = self.to_dict()
        del row["verdict"]
        facts = [(key, value) for key, value in row.items() if isinstance(value, str | float | int)]
        facts += [("holds", claim) for claim in self.claims]
        facts += [("holds for every size", step) for step in self.checked_steps]
        facts += [("left to the written proof", step) for step in self.written_steps]
        facts += [("fails", fault) for fault in self.faults]
        shown = html.paragraph(f"Cross-check: {self.verdict}", strong=True) + html.table(facts)
        if self._net is None:
            return shown
        return shown + notebook.picture(self._net, self._answer)
