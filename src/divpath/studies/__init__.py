"""Many questions at once: guarantees measured against exact optima, and audits of networks.

``docs/gaps.md`` and ``docs/studies.md`` are the manuals.
"""

from divpath.studies.audits import AuditReport, audit
from divpath.studies.families import generate
from divpath.studies.gap_report import GapReport, Witness
from divpath.studies.gaps import measure_gaps
from divpath.studies.lattices import lattice

__all__ = ["AuditReport", "GapReport", "Witness", "audit", "generate", "lattice", "measure_gaps"]
