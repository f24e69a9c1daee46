"""False results, each built so that one rule alone stands in its way. No checker may accept one.

`FORGERIES` maps the rule to an `Example`: the network, the result, and the reason for refusing it.
"""

from tests.certificates.forgeries import (
    bounds,
    capacities,
    cases,
    circulations,
    duals,
    entries,
    leaves,
    numbers,
    paths,
    questions,
    rankings,
    readings,
    refutations,
    searches,
    sets,
    shapes,
    slips,
    statuses,
    steps,
    values,
    walks,
    weights,
    zones,
)
from tests.certificates.forgeries.building import FORGERIES

__all__ = [
    "FORGERIES",
    "bounds",
    "capacities",
    "cases",
    "circulations",
    "duals",
    "entries",
    "leaves",
    "numbers",
    "paths",
    "questions",
    "rankings",
    "readings",
    "refutations",
    "searches",
    "sets",
    "shapes",
    "slips",
    "statuses",
    "steps",
    "values",
    "walks",
    "weights",
    "zones",
]
