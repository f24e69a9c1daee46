"""Run a hazard generator again, from the record that it left in the network."""

from collections.abc import Callable, Mapping
from typing import Any

from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.network import Network
from divpath.hazards.disks import with_disks
from divpath.hazards.topological import with_neighbourhoods, with_node_failures

GENERATORS: dict[str, tuple[Callable[..., Network], tuple[str, ...]]] = {
    "disks": (with_disks, ("radius", "protect", "clearance")),
    "node-failures": (with_node_failures, ("protect",)),
    "neighbourhoods": (with_neighbourhoods, ("hops", "protect")),
}


def apply(net: Network, record: Mapping[str, Any]) -> Network:
    """Add the risks that a record in `Network.hazards` describes, under the same ids.

    Parameters
    ----------
    net
        The network as it was before the generator ran.
    record
        The generator's ``kind`` and arguments, as a network or a result holds them.

    Returns
    -------
    Network
        What the generator returned.

    Raises
    ------
    InputError
        If the record is incomplete, has a key that is not known, or does not fit the network.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("topohub:sndlib/polska")
    >>> net_with_disks = divpath.with_disks(net, 50, protect=["Gdansk"])
    >>> apply(net, net_with_disks.hazards[0]).to_dict() == net_with_disks.to_dict()
    True
    """
    if not isinstance(record, Mapping):
        raise InputError(f"a hazard record must be an object, not {quoted(record)}.")
    require_choice('the "kind" of a hazard', record.get("kind"), GENERATORS)
    generator, keys = GENERATORS[record["kind"]]
    for key in keys:
        if record.get(key) is None:
            raise InputError(f'the record of {quoted(record["kind"])} has no "{key}".')
    for key in record:
        if key not in (*keys, "kind", "note"):
            raise InputError(
                f"the record of {quoted(record['kind'])} has no use for {quoted(key)}."
            )
    protect = record["protect"]
    if not isinstance(protect, list | tuple) or not all(node in net.nodes for node in protect):
        raise InputError(
            f'"protect" must list ids of this network\'s nodes, not {quoted(protect)}.'
        )
    return generator(net, **{key: record[key] for key in keys})
