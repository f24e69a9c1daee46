"""The command that writes a network of a family."""

from collections.abc import Callable
from typing import Annotated

from typer import Argument, Option

from divpath.cli.networks import Destination, Format, write_network
from divpath.cli.study_options import showing_crashes
from divpath.core.errors import InputError, require_choice


@showing_crashes()
def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help="One of those above.")],
    *,
    seed: Annotated[int | None, Option(metavar="S", help="Which network of it [0].")] = None,
    size: Annotated[
        int | None, Option(metavar="N", help="How large; in a lattice, the links in a risk [2].")
    ] = None,
    rows: Annotated[int | None, Option(metavar="N", help="Of a lattice [10].")] = None,
    columns: Annotated[int | None, Option(metavar="N", help="Of a lattice [its rows].")] = None,
    to: Destination = None,
    format: Format = None,
) -> None:
    """Write a lattice, or a network on which a guarantee is tested.

    \b
    Grids with regions:        lattice
    Plane, with regions:       additive-tight, necklace, cylinder, plane
    Directed, with lengths:    alpha-tight, alpha-plus-tight, ladder, mesh
    Degree 4, with star risks: degree-4-tight, braid, stars
    Your own function:         module:name
    """
    from divpath import studies
    from divpath.studies.families import FAMILIES

    if ":" not in family:
        require_choice("the family", family, ["lattice", *FAMILIES])
    if family == "lattice":
        if seed is not None:
            raise InputError("a lattice is not random, so it takes no --seed.")
        rows = 10 if rows is None else rows
        columns = rows if columns is None else columns
        net = studies.lattice(rows, columns, 2 if size is None else size)
    elif rows is not None or columns is not None:
        raise InputError("--rows and --columns are for a lattice. Other families take --size.")
    else:
        net = studies.generate(family, seed or 0, size)
    write_network(net, to, format)


COMMANDS: dict[str, Callable[..., None]] = {"generate": generate}
