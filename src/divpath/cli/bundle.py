"""A result with all that it takes to check it, in one folder."""

import json
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.io.files import replacing

COMMAND = "python -I -S reference.py network.json result.json"
README = f"""\
This folder holds an answer of divpath, and a program that checks its proof.

network.json  the network as it was asked about, with all its risks
result.json   the question, the answer and the certificate
reference.py  the checker, which needs only Python 3.11 or later

Run, in this folder:

    {COMMAND}

It reads these two files and nothing else, and says what it has proved. Its exit status is 0 only if
all is proved, 3 if some claim has no proof, and 1 if it refuses the result. Whether network.json
describes the real network is for you to judge.
"""
VIPR_COMMAND = "python -I -S vipr.py proof.vipr"
VIPR_README = f"""\
proof.vipr holds an integer program, a claim about its optimum, and a proof. vipr.py checks it, and
needs only Python 3.11 or later. Run, in this folder:

    {VIPR_COMMAND}

Its exit status is 0 if the claim is proved, 1 if the proof is false, and 2 if it cannot be read.
Whether the program is the one that you mean is for you to judge.
"""
WORST_CASE_COMMAND = "python -I -S worst_case.py claim.json"
WORST_CASE_README = f"""\
claim.json holds a bound on an algorithm's worst case, and for each network the tree of the
algorithm's choices, with exact multipliers at its leaves. worst_case.py lists the networks and the
rival solutions for itself, and checks every leaf. It needs only Python 3.11 or later. Run, in this
folder:

    {WORST_CASE_COMMAND}

It says what is proved, and what is still trusted. Its exit status is 0 if the bound is proved, 1 if
the proof is false or incomplete, and 2 if it cannot be read. Whether the trees are those of the
algorithm that you mean is for you to judge.
"""


def write_bundle(folder: Path, net: Network, result: Mapping[str, Any]) -> None:
    """Write a result and its network beside their checker."""
    query = dict(result["query"])
    if query.get("network"):  # network.json has been read already, and needs no options
        query["network"] = {**query["network"], "read_options": {}}
    contents = {
        "network.json": json.dumps(net.to_dict()).encode() + b"\n",
        "result.json": json.dumps({**result, "query": query}).encode() + b"\n",
        "reference.py": files("divpath.certificates").joinpath("reference.py").read_bytes(),
        "README.txt": README.encode(),
    }
    _write(folder, contents)


def write_vipr_bundle(folder: Path, proof: Path) -> None:
    """Write a VIPR file beside its checker."""
    contents = {
        "proof.vipr": proof.read_bytes(),
        "vipr.py": files("divpath.certificates").joinpath("vipr.py").read_bytes(),
        "README.txt": VIPR_README.encode(),
    }
    _write(folder, contents)


def write_worst_case_bundle(folder: Path, proof: Path) -> None:
    """Write the proof of a worst case beside its checker."""
    contents = {
        "claim.json": proof.read_bytes(),
        "worst_case.py": files("divpath.certificates").joinpath("worst_case.py").read_bytes(),
        "README.txt": WORST_CASE_README.encode(),
    }
    _write(folder, contents)


def _write(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Write the files. If any would replace a different file, none is written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            path = folder / name
            if path.exists() and not (path.is_file() and path.read_bytes() == content):
                raise InputError(f"{path} exists already. Give --bundle a new or empty folder.")
    except OSError as error:
        raise InputError(f"{folder} cannot be used as a folder: {error.strerror}.") from None
    for name, content in contents.items():
        with replacing(folder / name) as temporary:
            temporary.write_bytes(content)
