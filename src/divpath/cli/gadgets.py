"""The commands that build the hardness gadgets, and cross-check them."""

import shlex
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain, islice
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import divpath
from divpath.cli import output
from divpath.cli.gadget_options import (
    Name,
    Size,
    Version,
    Words,
    demand_fields,
    question_flags,
    version_flags,
)
from divpath.cli.options import Json, Solver
from divpath.cli.study_options import Running, Seed, proof_line, save_proof, showing_crashes
from divpath.core.errors import InputError, counted, quoted

if TYPE_CHECKING:
    from divpath.core.network import Network
    from divpath.gadgets import Gadget

Row = dict[str, Any]

COLUMNS = {
    "verdict": str,
    "answer": str,
    "predicted": float,
    "optimum": float,
    "faults": list,
    "version": dict,
    "source": str,
    "witness": str,
    "claims": list,
    "checked_steps": list,
    "written_steps": list,
}
SHOWN_VIOLATIONS = 3
EXHAUSTIVE_SIZE = 3


@showing_crashes()
def gadget(
    name: Name,
    words: Words = None,
    *,
    version: Version,
    size: Size = None,
    seed: Seed = 0,
    file: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Save it as .json; else it is printed."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the network that a hardness reduction builds."""
    from divpath.core.arguments import require_network
    from divpath.gadgets.base import require_size
    from divpath.io import dumps, write
    from divpath.studies.crashes import user_code

    output.require_destination(file, (".json",))
    kind, given = version.of(name)
    _refuse_with(words, size=size)
    with user_code(kind):
        if words:
            built = kind.from_words(words, **given)
        else:
            built = kind.random(Random(seed), require_size(kind, size), **given)
        net, question, source = require_network(built.network()), built.question(), built.words()
    if file is None:
        return print(dumps(net), end="")
    write(net, file)
    sizes = {"nodes": len(net.nodes), "links": len(net.links), "risks": len(net.risks)}
    if as_json:
        asked = {"problem": built.problem, **question}
        if "demands" in asked:
            asked["demands"] = list(map(demand_fields, question["demands"]))
        about = {"version": built.version(), "source": source, "question": asked}
        return output.say_json({"gadget": name, **about, "file": str(file), **sizes})
    command = ["divpath", built.problem.replace("_", "-"), str(file), *question_flags(question)]
    return output.say(
        f"Wrote {file}: {', '.join(counted(n, noun[:-1]) for noun, n in sizes.items())}",
        *([] if words else [f"Source: {' '.join(source)}"]),
        f"Solve it with: {shlex.join(command)}",
    )


@showing_crashes()
def crosscheck(
    name: Name,
    words: Words = None,
    *,
    version: Version,
    count: Annotated[int | None, Option(metavar="N", help="How many instances [40].")] = None,
    exhaustive: Annotated[
        bool, Option("--exhaustive", help="Check all instances up to --size [3], not random ones.")
    ] = False,
    size: Size = None,
    seed: Seed = 0,
    network: Annotated[
        str | None, Option(metavar="FILE", help="Check this network as the gadget of SOURCE.")
    ] = None,
    prove: Annotated[
        bool, Option("--prove", help="Prove each optimum; save those of SOURCE or of violations.")
    ] = False,
    solver: Solver = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each instance.")] = 60,
    running: Running,
    as_json: Json = False,
) -> None:
    """Solve source instances and their gadgets apart, and compare.

    Random instances are a yes and a no by turns. Every version that the options leave open is
    checked. A violation exits 1; an instance that ran out of time exits 3.
    """
    from divpath.backends import require_solver
    from divpath.batch import runner
    from divpath.core.arguments import seconds, whole
    from divpath.gadgets import GADGETS, sample
    from divpath.gadgets.base import require_size
    from divpath.studies.crashes import user_code
    from divpath.studies.gaps.claim import source_of

    kind, given = version.of(name)
    _refuse_with(words, size=size, count=count)
    if exhaustive and (words or count is not None):
        other = "the source instance" if words else "--count"
        raise InputError(f"--exhaustive checks all instances up to --size. Drop it, or {other}.")
    size = EXHAUSTIVE_SIZE if exhaustive and size is None else size
    require_solver(solver)
    seconds("--time-limit", time_limit)
    if network is not None and not words:
        raise InputError("--network needs the source instance that it is the gadget of.")
    net = None if network is None else divpath.read(network)
    drawing = {"seed": seed, "size": require_size(kind, size), **given}
    with user_code(kind):
        if words:
            versions = kind.every_version(**given) if net is None else [given]
            tasks: Any = [kind.from_words(words, **keywords) for keywords in versions]
        elif exhaustive:
            tasks = _all_instances(kind, drawing["size"], given)
        else:
            tasks = range(whole("--count", 40 if count is None else count, 1, 10_000_000))
            kind.random(Random(seed), drawing["size"], **given)  # refuses a bad option at once

    settings = {"source": words, "network": net and runner.digest(net.to_dict()), **drawing}
    settings["solver"] = solver
    theirs = None if name in GADGETS else "your gadget"
    if theirs:
        settings["code"] = source_of(kind)
    if prove:
        settings["prove"] = True
    if words and Path(words[0]).suffix:  # a file, whose content may change between two runs
        settings["content"] = runner.digest(tasks[0].words())
    covered = {"exhaustive": drawing["size"]} if exhaustive else {}
    settings |= covered
    columns = COLUMNS | ({"proof": str} if prove else {})
    work = partial(_row, kind, drawing, net, solver, time_limit, prove)
    study = runner.Study(name, settings, columns, work, tasks, _decided, theirs)
    with running.keywords(name) as keywords:
        rows = runner.run(study, **keywords)

    verdicts, answers = (Counter(row[key] for row in rows) for key in ("verdict", "answer"))
    summary = {
        "gadget": name,
        "instances": len(rows),
        **{answer: answers[answer] for answer in ("yes", "no")},
        "passed": verdicts["pass"],
        "undecided": verdicts["undecided"],
        "violations": verdicts["violation"],
        **covered,
    }
    if words and prove:
        detailed = [row for row in rows if row["answer"]]
    else:
        detailed = [row for row in rows if row["faults"]][:SHOWN_VIOLATIONS]
    also = question_flags(
        {key: v for key, v in {"network": network, "solver": solver}.items() if v}
    )
    shown, lines = [], []
    for row in detailed:
        # The instance is drawn again, since its words may not spell all of it.
        task = tasks[row["task"]]
        with user_code(kind):
            built = task if words or exhaustive else sample(kind, task, **drawing)
            case, said = _shown(built, row, net, [name, *also], solver, time_limit, prove)
        shown.append(case)
        lines += said
    if as_json:
        output.say_json(summary | {"rows": rows, "shown": shown})
    else:
        output.say(*_summary(summary, rows, one_source=bool(words)), *_steps(rows), *lines)
    if verdicts["violation"] or verdicts["undecided"]:
        raise Exit(output.DISPROVED if verdicts["violation"] else output.UNDECIDED)


COMMANDS: dict[str, Callable[..., None]] = {"gadget": gadget, "crosscheck": crosscheck}


def _refuse_with(words: list[str] | None, **options: int | None) -> None:
    for option, value in options.items():
        if words and value is not None:
            raise InputError(
                f"--{option} is for random instances. Drop it, or the source instance."
            )


def _all_instances(kind: type["Gadget"], size: int, given: dict[str, Any]) -> list["Gadget"]:
    """Return the source instances up to a size, in every version that ``given`` leaves open."""
    from divpath.gadgets.enumeration import MOST

    lists = (kind.all_instances(size, **version) for version in kind.every_version(**given))
    tasks = list(islice(chain.from_iterable(lists), MOST + 1))
    if len(tasks) > MOST:
        raise InputError(f"up to size {size} there are over {MOST:,} checks. Lower --size.")
    if not tasks:
        raise InputError(f"{kind.name} has no instance up to size {size}. Raise --size.")
    for task in tasks:
        if not isinstance(task, kind):
            raise InputError(f"{kind.name}.all_instances gave {quoted(task)}, not a {kind.name}.")
    return tasks


def _row(
    kind: type["Gadget"],
    drawing: dict[str, Any],
    net: "Network | None",
    solver: str | None,
    seconds: float,
    prove: bool,
    task: "Gadget | int",
) -> Row:
    from divpath import gadgets
    from divpath.runtime.deadline import Deadline
    from divpath.studies.crashes import user_code

    deadline = Deadline(seconds)
    with user_code(kind):
        built = (
            gadgets.sample(kind, task, time_limit=seconds, **drawing)
            if isinstance(task, int)
            else task
        )
        if built is None:
            return gadgets.Finding().to_dict()
        left = deadline.remaining
        row = gadgets.crosscheck(built, net, solver=solver, time_limit=left, prove=prove).to_dict()
        return row | {"version": built.version(), "source": " ".join(built.words())}


def _shown(
    built: Any,
    row: Row,
    net: "Network | None",
    command: list[str],
    solver: str | None,
    seconds: float,
    prove: bool,
) -> tuple[Row, list[str]]:
    """Shrink a violation, and with ``prove`` save its proof. Return that as JSON and as text."""
    from divpath.gadgets import check

    name, *also = command
    faults = row["faults"]
    lines = []

    def replay(gadget: "Gadget") -> str:
        words = [*gadget.words(), *version_flags(gadget.version()), *also]
        return shlex.join(["divpath", "crosscheck", name, *words])

    if faults:
        lines += [f"Violation: {replay(built)}", *(f"  {fault}" for fault in faults)]
    if faults and net is None:
        small = check.shrink(built, solver=solver, time_limit=seconds)
        if small is not built:
            built = small
            faults = check.crosscheck(small, solver=solver, time_limit=seconds).faults
            lines += [f"Shrunk to: {replay(built)}", *(f"  {fault}" for fault in faults)]
    case = {"task": row["task"], "replay": replay(built), "faults": faults}
    if prove:
        net = net or built.network()
        path = Path(f"gadget-{built.name}-{row['task']}.json")
        result = check.proved(built, net, solver, seconds)
        divpath.write(net, path)
        case["verify"] = save_proof(result.to_dict(), path, "optimum")
        lines.append(proof_line("optimum", result, case["verify"]))
    return case, lines


def _decided(row: Row) -> bool:
    return bool(row["verdict"] != "undecided")


def _summary(summary: Mapping[str, Any], rows: list[Row], one_source: bool) -> list[str]:
    outcome = [f"{summary['passed']:,} of {counted(len(rows), 'check')} passed"]
    if summary["violations"]:
        outcome.append(counted(summary["violations"], "violation"))
    if summary["undecided"]:
        outcome.append(f"{summary['undecided']:,} undecided in time")
    if "proof" in rows[0]:
        outcome.append(f"{sum(row['proof'] == 'certificate' for row in rows):,} proved")
    scope = f", all instances up to size {summary['exhaustive']}" if "exhaustive" in summary else ""
    lines = [f"{summary['gadget']}{scope}: {', '.join(outcome)}"]

    by_version: dict[str, list[Row]] = {}
    for row in rows:
        if row["answer"]:
            by_version.setdefault(" ".join(version_flags(row["version"])) or "-", []).append(row)
    if not by_version:
        return lines
    cells = [("version", "yes", "no", "passed")]
    for flags, group in by_version.items():
        tally = Counter(row[key] for row in group for key in ("answer", "verdict"))
        cells.append((flags, f"{tally['yes']:,}", f"{tally['no']:,}", f"{tally['pass']:,}"))
    lines += output.table(cells, "<>>>")
    if one_source:
        solved = next(row for row in rows if row["answer"])
        lines.append(f"The source is a {solved['answer']}: {solved['witness']}")
    elif not (summary["yes"] and summary["no"]):
        lines.append(f"Only {'yes' if summary['yes'] else 'no'}-instances were among them.")
    return lines


def _steps(rows: list[Row]) -> list[str]:
    """Say what the gadget's parts prove, unless a check of them failed."""
    if any(fault.startswith("parts:") for row in rows for fault in row["faults"] or ()):
        return []
    headings = {
        "checked_steps": "Its networks are built from parts. These steps hold for every size:",
        "written_steps": "These steps are left to the written proof:",
    }
    lines = []
    for key, heading in headings.items():
        steps = dict.fromkeys(step for row in rows for step in row.get(key) or ())
        if steps:
            lines.append(heading)
        for step in steps:
            lines += textwrap.wrap(step, 100, initial_indent="  ", subsequent_indent="    ")
    return lines
