"""Random questions with every mix of constraints."""

import random

from divpath import Demand, Network
from tests.oracle import simple_paths


def draw(seed):
    """A network's document, the demands, and the other keywords of ``disjoint_paths``."""
    print("seed", seed)
    rng = random.Random(seed)
    nodes = [f"v{at}" for at in range(rng.randint(4, 6))]
    directed = rng.random() < 0.3
    links = [
        {
            "id": f"e{at}",
            **dict(zip(("source", "target"), rng.sample(nodes, 2), strict=True)),
            "length": rng.randint(0, 9),
            "attributes": {"delay": rng.randint(0, 5)},
        }
        for at in range(rng.randint(8, 11) + 6 * directed)
    ]
    ids = [link["id"] for link in links]
    risks = [{"id": f"r{at}", "links": rng.sample(ids, 2)} for at in range(rng.randint(0, 3))]
    document = {"format": "divpath/1", "directed": directed, "links": links, "risks": risks}
    document["nodes"] = [{"id": node} for node in nodes]

    def sometimes(value, chance=0.2):
        return value if rng.random() < chance else None

    def limits():
        name = rng.choice(["delay", "hops", "length"])
        most = rng.randint(2, 4) * {"delay": 2, "hops": 1, "length": 4}[name]
        return sometimes({name: rng.choice([most, most, (most // 2, most)])}, 0.25)

    demands, kept = [], set()
    for count in rng.choice([[1], [2], [1, 1], [1, 1], [2, 1], [1, 1, 1]]):
        source, target, *others = rng.sample(nodes, len(nodes))
        via = sometimes(others[: rng.randint(1, 2)]) or []
        avoid = sometimes([rng.choice([*ids, *(r["id"] for r in risks), *others[len(via) :]])])
        weight = rng.choice([1, 1, 0, 2.5])
        own = {"weight": weight, "via": via, "avoid": avoid or (), "limits": limits()}
        demands.append(Demand(source, target, count, **own))
        kept |= {source, target, *via}
    avoidable = [*ids, *(risk["id"] for risk in risks), *sorted(set(nodes) - kept)]
    in_service = simple_paths(document, *rng.sample(nodes, 2))
    keywords = {
        "minimize": rng.choice(["length", "length", "shared", None]),
        "disjoint": rng.choice(["link", "link", "node", "risk"]),
        "ignore_unavoidable": rng.random() < 0.2,
        "avoid": sometimes([rng.choice(avoidable)]) or (),
        "limits": limits(),
        "spread": sometimes({"delay": rng.randint(0, 3)}),
        "existing": (in_service and sometimes([rng.choice(in_service)])) or [],
    }
    return document, demands, keywords


def network(document):
    return Network.from_dict(document)
