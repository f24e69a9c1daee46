"""The table of commands."""

from typing import Annotated

import typer

from divpath import __version__
from divpath.cli import (
    audit,
    compare,
    examples,
    export,
    gadgets,
    gaps,
    generate,
    networks,
    parts,
    routing,
    services,
    teaching,
    verify,
    worst_case,
)
from divpath.cli.options import Command, flattened

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"divpath {__version__}")
        raise typer.Exit


@app.callback()
def _divpath(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Disjoint and risk-diverse routing, with every answer checked.

    Exit codes: 0 answered; 1 no such paths exist, or a check failed; 2 bad input; 3 stopped before
    a proof; 4 an unexpected error.
    """


for _module in (
    routing,
    verify,
    services,
    audit,
    networks,
    gaps,
    worst_case,
    gadgets,
    parts,
    generate,
    export,
    compare,
    teaching,
    examples,
):
    for _name, _command in _module.COMMANDS.items():
        _summary = (_command.__doc__ or "").partition("\n")[0]
        app.command(_name, cls=Command, short_help=_summary)(flattened(_command))
