"""Hardness reductions, and the parts they are made of. See ``docs/gadgets.md``.

>>> gadget = Partition.from_words("3 1 1 2 2 1".split(), alpha=0.5)
>>> found = crosscheck(gadget)
>>> found.verdict, found.answer, found.optimum
('pass', 'yes', 7.5)
"""

from divpath.gadgets.base import Gadget
from divpath.gadgets.check import crosscheck, sample, shrink
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.finding import Finding
from divpath.gadgets.part import Part
from divpath.gadgets.partition import Partition
from divpath.gadgets.passage_table import Passages
from divpath.gadgets.risk_finding import FoundRisks, find_risks
from divpath.gadgets.sat import Sat
from divpath.gadgets.sat_five import SatFive
from divpath.gadgets.set_packing import SetPacking
from divpath.gadgets.transitions import Transitions
from divpath.gadgets.two_paths import TwoPaths

__all__ = [
    "GADGETS",
    "Finding",
    "FoundRisks",
    "Gadget",
    "Part",
    "PartClaim",
    "Partition",
    "Passages",
    "Sat",
    "SatFive",
    "SetPacking",
    "Transitions",
    "TwoPaths",
    "crosscheck",
    "find_risks",
    "sample",
    "shrink",
]

GADGETS: dict[str, type[Gadget]] = {
    kind.name: kind for kind in (Partition, TwoPaths, Transitions, SetPacking, Sat, SatFive)
}
