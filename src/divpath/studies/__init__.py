"""Many questions at once: guarantees measured against exact optima, and audits of networks.

``docs/gaps.md``, ``docs/studies.md`` and ``docs/your-theorem.md`` are the manuals.
"""

from divpath.planning.audits.audit import AuditReport, audit
from divpath.planning.services.plan import plan
from divpath.planning.services.report import ServiceReport
from divpath.studies.comparison.compare import compare
from divpath.studies.comparison.report import Comparison
from divpath.studies.families import generate
from divpath.studies.gaps.measure import measure_gaps
from divpath.studies.gaps.protocol import Guarantee, Trial
from divpath.studies.gaps.report import GapReport, Witness
from divpath.studies.lattices import lattice
from divpath.studies.model_check import check_model
from divpath.studies.small import small_networks
from divpath.studies.worst.report import WorstCase
from divpath.studies.worst.worst_case import worst_case

__all__ = [
    "AuditReport",
    "Comparison",
    "GapReport",
    "Guarantee",
    "ServiceReport",
    "Trial",
    "Witness",
    "WorstCase",
    "audit",
    "check_model",
    "compare",
    "generate",
    "lattice",
    "measure_gaps",
    "plan",
    "small_networks",
    "worst_case",
]
