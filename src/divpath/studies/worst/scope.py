"""The networks of a study: as tasks, in words, and as a proof states them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from divpath.batch.runner import digest
from divpath.core.errors import counted
from divpath.studies.gaps.chance import exact
from divpath.studies.gaps.judge import Judge
from divpath.studies.small import Sizes
from divpath.studies.worst.alpha import ALL
from divpath.studies.worst.network import Settings
from divpath.studies.worst.report import WorstCase
from divpath.studies.worst.shares import small_tasks
from divpath.studies.worst.sources import given_networks
from divpath.studies.worst.symmetry import Extras
from divpath.studies.worst.tasks import Task

Variant = tuple[Any, str | None]  # an α and a version; both None unless the problem is a pair


@dataclass(frozen=True)
class Scope:
    """``sizes`` has the small networks of each variant, or None if the networks are given."""

    tasks: list[Task]
    extras: Extras
    sizes: dict[Variant, Sizes | None]
    description: str
    identity: list[Any]  # what tells these networks from those of another study
    left_out: Task | None = None  # the first task that a time limit puts out of reach

    def proof(
        self, settings: Settings, report: WorstCase, entries: Sequence[list[str] | None]
    ) -> tuple[dict[str, Any], list[tuple[int, str]]]:
        """Return the fields of the claim, and the tasks' entries with the numbers of
        their cases.
        """
        variants = [own for own in self.sizes if (own[0] == ALL) == settings.is_for_every_alpha]
        numbered = [
            (variants.index((task.alpha, task.version)), entry)
            for task, own in zip(self.tasks, entries, strict=True)
            for entry in own or ()
        ]
        scope: dict[str, Any] = {"given": len(numbered)}
        if (sizes := self.sizes[variants[0]]) is not None:
            scope = {"nodes": sizes.nodes, "links": sizes.links, "parallel": sizes.parallel}
            scope |= self.extras._asdict()
        span = settings.span
        claim = {
            "statement": report.statement,
            "measure": report.measure,
            "question": settings.question,
            "lengths": [str(span.least), None if span.most is None else str(span.most)],
            "scope": scope,
            "cases": [self._case(variant, settings.judge) for variant in variants],
            "assumptions": report.trusted,
        }
        return claim, numbered

    def _case(self, variant: Variant, judge: Judge) -> dict[str, Any]:
        alpha, version = variant
        disjoint = judge.guarantee.question.get("disjoint", "link")
        case = {
            "alpha": alpha if alpha in (None, ALL) else str(exact(alpha)),
            "disjoint": disjoint if version is None else version.partition("-")[2],
        }
        if (sizes := self.sizes[variant]) is not None:
            case |= {"directed": sizes.directed, "onward": sizes.onward}
        return case


def small_scope(
    judge: Judge,
    sizes: Sizes,
    extras: Extras,
    variants: Sequence[Variant],
    time_limit: float | None,
    has_cluster: bool,
) -> Scope:
    """Return all networks up to a size."""
    ways = [_in_version(sizes, version, judge) for _, version in variants]
    tasks, left_out = small_tasks(ways, variants, extras, time_limit, has_cluster)
    kind = "directed network" if sizes.directed else "undirected network"
    if judge.kind.has_alpha:  # each version sets the direction
        kind = "network"
    words = f"every connected {kind} of up to {sizes.nodes} nodes"
    if sizes.links:
        words += f" and {counted(sizes.links, 'link')}"
    words += ", parallel links included" if sizes.parallel else ", without parallel links"
    if extras.risks:
        words += f", with up to {counted(extras.risks, 'risk')}"
    elif not extras.labels:
        words += ", without risks"
    identity = [sizes.links, sizes.directed, sizes.parallel, *_identity(extras)]
    by_variant: dict[Variant, Sizes | None] = dict(zip(variants, ways, strict=True))
    return Scope(tasks, extras, by_variant, words + _placed(extras), identity, left_out)


def given_scope(networks: Any, extras: Extras, variants: Sequence[Variant]) -> Scope:
    """Return the networks, files and lines of graph6 that the user gave."""
    sources = given_networks(networks, extras)
    tasks = [Task(source, *variant) for source in sources for variant in variants]
    tasks.sort(key=lambda task: (task.source.nodes, task.source.links))
    given = [net for source in sources for net in source.given]
    words = f"the {counted(len(given), 'given network')}"
    if extras.demands == 1:
        words += ", with all terminals where none are named"
    if extras.risks:
        words += f", each with every family of up to {counted(extras.risks, 'more risk')}"
    contents = digest([net if isinstance(net, str) else net.to_dict() for net in given])
    identity = [contents, *_identity(extras)]
    return Scope(tasks, extras, dict.fromkeys(variants), words + _placed(extras), identity)


def _in_version(sizes: Sizes, version: str | None, judge: Judge) -> Sizes:
    """Adapt the sizes to a version of the pair problem.

    Our own pairs never take a link into the source or out of the target, so such links are skipped.
    """
    if version is None:
        return sizes
    directed = version.startswith("directed")
    return replace(sizes, directed=directed, onward=directed and judge.ours)


def _placed(extras: Extras) -> str:
    words = ""
    if extras.labels:
        words += f", with one of {counted(extras.labels, 'label')} on each link"
    if extras.demands > 1:
        words += f", with {extras.demands} demands in every placement"
    return words


def _identity(extras: Extras) -> list[int]:
    """Return the numbers that identify the extras in saved rows.

    Rows that were saved before there were labels and demands name only the risks.
    """
    return [extras.risks] if extras == Extras(extras.risks) else list(extras)
