"""divpath JSON as text: one node, link or risk a line, so that files compare well."""

import json
from typing import Any

from divpath.core.network import Network

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def dumps(net: Network) -> tuple[str, list[str]]:
    """Return the network as JSON, and an empty list, since this format holds everything."""
    entries = (f" {_encode(key)}: {_block(value)}" for key, value in net.to_dict().items())
    return "{\n" + ",\n".join(entries) + "\n}\n", []


def _block(value: Any) -> str:
    if value and isinstance(value, list):
        # One call is many times faster than one a row. No JSON string can hold this pattern.
        items = _encode(value)[1:-1].replace('}, {"id": ', '},\n  {"id": ')
        return f"[\n  {items}\n ]"
    if value and isinstance(value, dict):
        rows = (f"{_encode(key)}: {_encode(row)}" for key, row in value.items())
        return "{\n  " + ",\n  ".join(rows) + "\n }"
    return _encode(value)
