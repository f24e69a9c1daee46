"""What `verify` returns."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Report:
    """The statements that `verify` proved itself, and those that it had to take on trust.

    Printing it gives one line for each statement.

    Parameters
    ----------
    proved
        The statements that the checker recomputed from the network.
    trusted
        The statements on which the status or a bound rests, and that a solver or an algorithm gave
        without a certificate. If there are none, the answer is proved.
    unchecked
        The parts of the result that the answer does not rest on and that were passed over, such as
        the explanation of a "no".

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:tight-additive-gap")
    >>> report = divpath.verify(net, divpath.max_paths(net, method="exhaustive"))
    >>> report.proved[0], len(report.trusted)
    ('3 disjoint paths, of the stated length', 1)
    """

    proved: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        parts = {"proved": self.proved, "not proved": self.trusted, "not checked": self.unchecked}
        return "\n".join(f"{label}: {line}" for label, lines in parts.items() for line in lines)
