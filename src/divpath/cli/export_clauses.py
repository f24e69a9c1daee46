"""The part of ``divpath export`` that writes a question's clauses in the DIMACS CNF format."""

import json
from pathlib import Path
from typing import Any

from divpath.algorithms.clauses.encoding import PathClauses
from divpath.cli import output
from divpath.core.errors import InputError, NotApplicableError, counted
from divpath.core.instance import Instance
from divpath.io.files import replacing
from divpath.methods import registry
from divpath.problems.posing import query_of


def write_clauses(
    problem: str, question: tuple[Any, ...], keywords: dict[str, Any], path: Path, as_json: bool
) -> None:
    """Write the clauses of a question, with a comment that names each variable.

    ``question`` holds the network, and the terminals or the demands.
    """
    if problem not in ("k_paths", "disjoint_paths") or keywords.get("minimize") is not None:
        raise InputError(
            "a .cnf file asks only whether paths exist. "
            "Export k-paths or disjoint-paths, without --minimize."
        )
    keywords = keywords | {"minimize": None}
    instance = Instance.of(query_of(problem, *question, **keywords))
    obstacle = registry.named(problem)["clauses"].obstacle(instance)
    if obstacle is not None:
        raise NotApplicableError(f"the model of clauses does not apply: {obstacle}.")
    model = PathClauses(instance)
    clauses = model.selection + model.continuity
    with replacing(path) as temporary, temporary.open("w", encoding="ascii") as file:
        for variable, name in enumerate(model.names, 1):
            print("c", variable, json.dumps(name), file=file)
        print("p cnf", len(model.names), len(clauses), file=file)
        for clause in clauses:
            print(*clause, 0, file=file)
    sizes = {"variables": len(model.names), "clauses": len(clauses)}
    if as_json:
        output.say_json({"problem": problem, "file": str(path), **sizes})
    else:
        variables = counted(len(model.names), "variable")
        output.say(f"Wrote {path}: {variables}, {counted(len(clauses), 'clause')}")
