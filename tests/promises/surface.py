"""What a program can rely on, as lines of text: names, flags, JSON keys and models' parts.

``python -m tests.promises.surface`` prints them. At a release, add its lines to ``released.txt``.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import tempfile
from importlib import import_module

import typer

from divpath import Demand, formulate, read
from divpath.cli import run
from divpath.cli.app import app
from tests.support import ROOT

PACKAGES = ["divpath", *(f"divpath.{p}" for p in ("io", "hazards", "plots", "studies", "gadgets"))]
DOCUMENTED = [
    "divpath.core.errors.VerificationError",
    "divpath.io.geojson.result_to_geojson",
    "divpath.problems.formulate.Formulation",
    "divpath.problems.formulate.Solution",
    "divpath.problems.formulate.LpSolution",
    "divpath.certificates.Report",
    "divpath.core.result.Path",
    "divpath.core.result.TradeOff",
    "divpath.core.result.Certificate",
    "divpath.core.result.Obstacle",
    "divpath.core.result.QueryRecord",
    "divpath.core.items.Items",
    "divpath.problems.assess.Assessment",
    "divpath.problems.formulation.Formulation",
    "divpath.problems.solutions.Solution",
    "divpath.problems.solutions.LpSolution",
    "divpath.certificates.report.Report",
]
ATTRIBUTES = {  # of the classes that have internal ones too
    "Network": "name directed nodes links risks source target "
    "from_dict to_dict from_networkx to_networkx link_ends link_lengths "
    "arcs arcs_from arcs_to arcs_of links_of risks_of",
}
TIGHT, ALPHA = (
    str(ROOT / "instances" / f"{n}.json") for n in ("tight-additive-gap", "alpha-tight")
)
PLAN = "example:fibre-plan"
COMMANDS = {
    "max-paths": ["max-paths", TIGHT],
    "min-cut": ["min-cut", TIGHT],
    "k-paths": ["k-paths", ALPHA],
    "shared": ["k-paths", ALPHA, "-k", "3", "--minimize", "shared"],
    "pair": ["pair", ALPHA, "--alpha", "0.5", "--method", "min-sum"],
    "sweep": ["pair", ALPHA, "--sweep"],
    "info": ["info", ALPHA],
    "audit": ["audit", ALPHA],
    "gaps": ["gaps", "alpha", ALPHA],
    "crosscheck": ["crosscheck", "partition", "--count", "1"],
    "export": ["export", "pair", ALPHA, "--alpha", "0.5", "--relax"],
    "disjoint-paths": ["disjoint-paths", PLAN, "-d", "Alder,Fir,count=2", "--limits", "delay=9"],
    "best": ["k-paths", ALPHA, "--best", "2", "--capacities", "links=2"],
    "compare": ["compare", "k-paths", ALPHA, "--formulation", "arc-flow", "--workers", "1"],
    "worst-case": ["worst-case", "alpha", "--nodes", "3", "--alpha", "0.5", "--workers", "1"],
    "plan": ["plan", PLAN, "--demands", PLAN],
    "assess": ["assess", PLAN, "--routes", PLAN],
}
ENDS = {"s": "Alder", "t": "Fir"}
DEMANDS = [
    Demand("Alder", "Fir", 2, limits={"length": (1, 999)}),
    Demand("Birch", "Ivy", via="Elm"),
]
MODELS = {
    "max_paths": ENDS | {"disjoint": "node", "limits": {"hops": 9}},
    "min_cut": ENDS,
    "pair": ENDS | {"alpha": 0.5},
    "k_paths": ENDS | {"non_crossing": True},
    "k_paths shared": ENDS | {"minimize": "shared"},
    "disjoint_paths": {"demands": DEMANDS, "spread": {"length": 99}},
}
BY_ID = {"centres", "certificate"}  # what is under these depends on the network or on the method


def names():
    paths = [f"{p}.{name}" for p in PACKAGES for name in import_module(p).__all__] + DOCUMENTED
    for path in paths:
        yield path
        thing = pkgutil.resolve_name(path)
        if inspect.isclass(thing):
            yield from members(path, thing)
        elif callable(thing):
            yield from arguments(path, thing)


def members(path, cls):
    if issubclass(cls, BaseException):
        yield from (f"{path} is a {base.__name__}" for base in cls.__mro__[1:])
        return
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    public = [name for name in {*dir(cls), *fields} if not name.startswith("_")]
    for name in set(public) & set(ATTRIBUTES.get(cls.__name__, " ".join(public)).split()):
        yield f"{path}.{name}"
        if inspect.isfunction(member := getattr(cls, name, None)) or inspect.ismethod(member):
            yield from arguments(f"{path}.{name}", member)


def arguments(path, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"{path}({parameter.name})"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{path}({parameter.name}) is argument {place + 1}"
        if isinstance(parameter.default, str | int | float | tuple | None):
            yield f"{path}({parameter.name}={parameter.default!r})"


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            if parameter.param_type_name == "option":
                yield from (f"{name} {flag}" for flag in parameter.opts + parameter.secondary_opts)


def json_keys():
    for name, words in COMMANDS.items():
        printed = io.StringIO()
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # noqa: SIM117
            with contextlib.redirect_stdout(printed):
                run([*words, "--json"])
        yield from keys(f"{name} --json: ", json.loads(printed.getvalue()))


def keys(path, value):
    if isinstance(value, list):
        for inner in value:
            yield from keys(path, inner)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            if key not in BY_ID:
                yield from keys(f"{path}.{key}", inner)


def model_parts():
    net = read(PLAN)
    for name, keywords in MODELS.items():
        for part in formulate(name.split()[0], net, **keywords).model.component_objects():
            yield f"the model of {name} has the {part.ctype.__name__} {part.name}, {part.dim()}-D"


def surface():
    return {*names(), *flags(), *json_keys(), *model_parts()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
