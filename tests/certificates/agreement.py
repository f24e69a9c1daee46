"""Seeded results of every question, method and constraint, and small changes to them."""

import random
import warnings
from contextlib import suppress
from copy import deepcopy

from divpath import (
    InputError,
    InputWarning,
    Network,
    NotApplicableError,
    disjoint_paths,
    k_paths,
    max_paths,
    min_cut,
    pair,
    pair_sweep,
)
from divpath.methods.registry import named
from tests.certificates.documents import places
from tests.certificates.enumeration import Drawn
from tests.problems import demands, test_any_network, test_plane, test_tension

FAMILIES = ("any", "limited", "demands", "plane", "drawn")


def questions(family, seed):
    """A network, and the functions and keywords of some questions about it."""
    rng = random.Random(seed)
    if family == "demands":
        document, listed, keywords = demands.draw(seed)
        return Network.from_dict(document), [(disjoint_paths, {"demands": listed, **keywords})]
    if family == "any":
        (net, source, target), common, _ = test_any_network.draw(seed)
        common |= {"s": source, "t": target}
    elif family == "limited":
        drawn = Drawn(seed)
        net, avoid = Network.from_dict(drawn.net), drawn.query["avoid"] or {}
        common = {"s": "s", "t": "t", "disjoint": drawn.query["disjoint"]}
        common["avoid"] = [name for names in avoid.values() for name in names]
        common["limits"] = rng.choice([{"delay": 6}, {"delay": (3, 9), "hops": 3}, None])
    elif family == "plane":
        net, common = test_plane.draw(seed)
        link = rng.choice(net.links)
        common["avoid"] = [link] if seed % 4 == 0 else []
    else:
        net, common = test_tension.draw(seed, crossed=seed % 2)
    apart = {"non_crossing": family in ("plane", "drawn") and rng.random() < 0.3}
    discount = {"discount": rng.choice(["shorter", "longer"])}
    asked = [
        (max_paths, apart),
        (k_paths, apart | {"k": rng.choice([1, 2, 2, 3])}),
        (k_paths, apart | {"k": rng.choice([2, 3]), "minimize": None}),
    ]
    if family != "drawn":
        asked += [
            (k_paths, apart | {"k": rng.choice([1, 2]), "minimize": "risks"}),
            (k_paths, apart | {"k": rng.choice([2, 2, 3]), "minimize": "shared"}),
            (pair, discount | {"alpha": rng.choice([0, 0.25, 0.9, 1])}),
            (pair_sweep, discount),
        ]
    common.pop("non_crossing", None)
    asked = [(solve, common | keywords) for solve, keywords in asked]
    return net, [*asked, (min_cut, {key: common[key] for key in common if key != "limits"})]


def results(family, seed):
    """Each question's network and result as documents: by "auto", and by each method but one.

    That is "ilp", which is slow to start and brings no certificate of its own.
    """
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        net, asked = questions(family, seed)
        document, found = net.to_dict(), []
        for solve, keywords in asked:
            for method in ["auto", *sorted(named(solve.__name__).keys() - {"ilp"})]:
                with suppress(NotApplicableError, InputError):  # such as a terminal to avoid
                    result = solve(net, **keywords, method=method, prove=method == "auto")
                    found.append((document, result.to_dict()))
    return found


def improved(network, result, rng):
    """The network with one change that keeps the result's paths valid, and may allow better."""
    network = deepcopy(network)
    entries = [result, *(result.get("frontier") or ())]
    used = {link for entry in entries for path in entry["paths"] for link in path["links"]}
    used.update(link for path in result["query"].get("existing") or () for link in path["links"])
    link = rng.choice([link for link in network["links"] if link["id"] not in used] or [None])
    change = rng.choice(["shorter", "quicker", "safer", "safer", "doubled", "two-way"])
    if link is None or change == "doubled":
        link = rng.choice(network["links"])
        network["links"].append(link | {"id": "new", "length": rng.choice([0, link["length"]])})
        for end, side in ("source", 0), ("target", 1):
            order = network.get("rotation", {}).get(link[end], [])
            if link["id"] in order:
                order.insert(order.index(link["id"]) + side, "new")
    elif change == "two-way" and network["directed"]:
        link["source"], link["target"] = link["target"], link["source"]
    elif change == "quicker" and "attributes" in link:
        link["attributes"] = dict.fromkeys(link["attributes"], 0)
    elif change == "safer":
        for risk in network["risks"]:
            risk["links"] = [name for name in risk["links"] if name != link["id"]]
    else:
        link["length"] *= rng.choice([0, 0.5])
    return network


def tampered(network, result, rng):
    """The result with one entry changed into another that might have been right."""
    result = deepcopy(result)
    parts = ["certificate"] * 6 + ["query"] * 2 + ["cut", "paths", "frontier", "shared", None]
    part = rng.choice([key for key in parts if key is None or result.get(key)])
    holder, key = rng.choice(list(places(result[part])) if part else [(result, k) for k in result])
    old = holder[key]
    words = [[row["id"] for row in network[kind]] for kind in ("nodes", "links", "risks")]
    words += [["risk", "link", "node"], ["shorter", "longer"], ["length", "risks", "shared"]]
    if isinstance(old, bool):
        holder[key] = not old
    elif isinstance(old, int | float):
        holder[key] = rng.choice([old + 1, old - 1, -old, 0, old * 2, old / 2, old * (1 + 1e-6)])
    elif isinstance(old, str) and any(old in kind for kind in words):
        holder[key] = rng.choice(rng.choice([kind for kind in words if old in kind]))
    elif isinstance(holder, list) and rng.random() < 0.4:
        holder.insert(rng.randrange(len(holder)), deepcopy(old))
    else:
        del holder[key]
    return result
