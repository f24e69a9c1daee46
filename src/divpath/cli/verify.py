"""The command that checks a saved result or proof."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

from typer import Argument, Exit, Option

import divpath
from divpath.cli import output
from divpath.cli.loading import Reading, load
from divpath.cli.options import Json
from divpath.core.errors import InputError, VerificationError, counted

if TYPE_CHECKING:
    from divpath.core.network import Network


def verify(
    file: Annotated[
        str,
        Argument(
            metavar="FILE", help="The network; or a proof of a model (.vipr) or a worst case."
        ),
    ],
    result: Annotated[
        Path | None, Argument(metavar="[RESULT]", help="As --json or -o wrote it.")
    ] = None,
    *,
    reading: Reading,
    as_json: Json = False,
    bundle: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="Write what was checked, and a one-file checker."),
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="Then give up the check. inf is no limit.")
    ] = 600,
) -> None:
    """Check a saved result against its network, or a proof, and say what is proved.

    The network is read as the result says it was, with the same hazards. Options override that.
    """
    from divpath.core.arguments import seconds
    from divpath.core.result import FORMAT
    from divpath.io.files import read_json

    limit = seconds("--time-limit", time_limit)
    if result is None:
        if file.lower().endswith(".vipr"):
            return _verify_vipr(Path(file), limit, as_json, bundle)
        return _verify_worst_case(Path(file), limit, as_json, bundle)
    document = read_json(result)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'{result} is not a result: it lacks "format": "{FORMAT}".')
    net, setting = _as_posed(file, reading, _part(_part(document, "query"), "network"))
    try:
        report = divpath.verify(net, document, time_limit=limit)
    except VerificationError as error:
        if not as_json:
            raise
        output.say_json({"valid": False, "reason": str(error)})
        raise Exit(output.DISPROVED) from None
    if bundle is not None:
        from divpath.cli.bundle import COMMAND, write_bundle

        write_bundle(bundle, net, document)
        setting.append(f"Wrote {bundle}. To check it without divpath, run there: {COMMAND}")
        if report.trusted:
            setting.append("That will say NOT PROVED. Ask the question again with --prove.")
    if as_json:
        output.say_json({"valid": True, **vars(report), "setting": setting})
    else:
        extent = "as far as it can be checked" if report.trusted else "and proved"
        output.say(f"The result is valid, {extent}: {document['problem']}, {document['status']}.")
        output.say(*(f"  {line}" for line in str(report).split("\n") if line), *setting)
    return None


COMMANDS: dict[str, Callable[..., None]] = {"verify": verify}


def _verify_vipr(file: Path, limit: float | None, as_json: bool, bundle: Path | None) -> None:
    from divpath.certificates import Report, vipr
    from divpath.cli.bundle import VIPR_COMMAND, write_vipr_bundle

    try:
        proof = vipr.check(str(file), math.inf if limit is None else limit)
    except vipr.Unreadable as reason:
        raise InputError(f"{file} is not checked: {reason}.") from None
    except vipr.FalseProof as reason:
        _reject(file, reason, as_json)
    steps = len(proof.constraints) - proof.rows
    sizes = {"variable": proof.variables, "constraint": proof.rows, "step": steps}
    setting = ["It has " + ", ".join(map(counted, sizes.values(), sizes)) + "."]
    with file.open("rb") as lines:
        assumed = sum(line.startswith(b"assumed#") for line in lines)
    if assumed:
        setting.append(f"It assumes {counted(assumed, 'constraint')} made on demand (assumed#).")
    if bundle is not None:
        write_vipr_bundle(bundle, file)
        setting.append(f"Wrote {bundle}. To check it without divpath, run there: {VIPR_COMMAND}")
    if as_json:
        output.say_json({"valid": True, **vars(Report([proof.claim])), "setting": setting})
    else:
        output.say(f"The proof is valid: {proof.claim}.", *setting)


def _verify_worst_case(file: Path, limit: float | None, as_json: bool, bundle: Path | None) -> None:
    from divpath.certificates import Report, worst_case
    from divpath.cli.bundle import WORST_CASE_COMMAND, write_worst_case_bundle

    try:
        proof = worst_case.check(str(file), math.inf if limit is None else limit)
    except worst_case.NoClaim as reason:
        raise InputError(
            "verify takes a network and a result, a file that ends in .vipr, or the proof of a "
            f"worst case. {file} is no such proof: {reason}."
        ) from None
    except worst_case.MalformedClaim as reason:
        raise InputError(f"{file} is not checked: {reason}.") from None
    except worst_case.FalseBound as reason:
        _reject(file, reason, as_json)
    setting = []
    if bundle is not None:
        write_worst_case_bundle(bundle, file)
        setting = [f"Wrote {bundle}. To check it without divpath, run there: {WORST_CASE_COMMAND}"]
    if as_json:
        report = Report(proof.claim, proof.trusted)
        output.say_json({"valid": True, **vars(report), "setting": setting})
    else:
        output.say("The proof is valid.", *(f"  {line}" for line in proof.claim))
        output.say(*(f"Trusted: {line}." for line in proof.trusted), *setting)


def _reject(file: Path, reason: Exception, as_json: bool) -> NoReturn:
    if not as_json:
        raise VerificationError(f"{file}, {reason}.") from None
    output.say_json({"valid": False, "reason": f"{reason}."})
    raise Exit(output.DISPROVED) from None


def _part(record: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    part = record.get(key)
    return part if isinstance(part, dict) else {}


def _as_posed(file: str, given: Reading, posed: Mapping[str, Any]) -> tuple["Network", list[str]]:
    """Return the network that the question was about, and what the result says was added to its
    file.
    """
    from divpath.hazards import apply

    options = _part(posed, "read_options")
    taken = {
        key: options[key]
        for key, own in vars(given).items()
        if own in (None, []) and key in options
    }
    net = load(file, replace(given, **taken))
    setting = [f"The network was read with {key}={value}." for key, value in taken.items()]
    hazards = posed.get("hazards")
    own = len(net.hazards)
    if isinstance(hazards, list):
        for record in hazards[own:]:
            net = apply(net, record)
    return net, setting + [hazard["note"] for hazard in net.hazards[own:]]
