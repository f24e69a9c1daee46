"""Writing a network in the format that is asked for, or that the file's name implies."""

import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Literal, cast

from divpath.core.errors import InputError, InputWarning, require_choice
from divpath.core.network import Network
from divpath.io.files import PathLike, replacing

Format = Literal["json", "graphml", "csv"]
WRITERS = {"json": "native", "graphml": "graphml", "csv": "csv_writer"}  # format: module
Writer = Callable[[Network], tuple[str, list[str]]]  # gives the text, and what it cannot hold


def dumps(net: Network, format: Format = "json") -> str:
    """Return a network as text. An `InputWarning` says what the format cannot hold.

    Parameters
    ----------
    net
        The network.
    format
        Only "json" and "graphml" hold all of it.

    Returns
    -------
    str

    Raises
    ------
    InputError
        If the format is unknown.

    Examples
    --------
    >>> import divpath, networkx as nx
    >>> print(dumps(divpath.read(nx.Graph([("a", "b", {"delay": 3})])), "csv"), end="")
    id,source,target,delay
    a-b,a,b,3.0
    """
    require_choice("the format", format, WRITERS)
    writer: Writer = import_module(f"divpath.io.formats.{WRITERS[format]}").dumps
    text, losses = writer(net)
    if losses:
        message = f"{format} cannot hold {'; '.join(losses)}. divpath JSON holds everything."
        warnings.warn(message, InputWarning, stacklevel=2)
    return text


def write(net: Network, path: PathLike, format: Format | None = None) -> None:
    """Write a network to a file. An `InputWarning` says what the format cannot hold.

    Parameters
    ----------
    net
        The network.
    path
        The file, which is replaced atomically.
    format
        By default, as the file's suffix says.

    Raises
    ------
    InputError
        If the format is unknown, or the file cannot be written.

    Examples
    --------
    >>> import divpath, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(divpath.read("topohub:sndlib/polska"), f"{folder}/polska.graphml")
    ...     divpath.read(f"{folder}/polska.graphml")
    <Network "sndlib/polska": 12 nodes, 18 links, 0 risks>
    """
    suffix = Path(path).suffix.lower()[1:]
    if format is None and suffix not in WRITERS:
        raise InputError(
            f"{path}: the name does not tell the format. End it in .json, .graphml or .csv."
        )
    format = cast(Format, suffix) if format is None else format
    text = dumps(net, format)
    # Without the mark, Excel reads UTF-8 as the local code page.
    encoding = "utf-8-sig" if format == "csv" and not text.isascii() else "utf-8"
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode(encoding, "backslashreplace"))
