"""Parts of the package's checker, each against its definition. The mutants meet these too."""

import random
from contextlib import suppress
from functools import cache

import numpy as np
import pytest

from divpath import VerificationError
from divpath.certificates import reference
from divpath.certificates.circulation import circulation_bound
from divpath.certificates.claim import Claim
from divpath.certificates.ignored import check_ignored
from divpath.certificates.paths import CheckedPaths, existing_paths, follow
from divpath.certificates.planarisation import PlaneGraph
from divpath.certificates.potentials import length_bound
from divpath.certificates.question import StatedQuery
from divpath.certificates.winding import walk_bound
from divpath.core.arrays import Sets, ints
from tests.certificates.documents import claim, demand, items, net
from tests.certificates.enumeration import KINDS, Drawn
from tests.certificates.tight import random_duals
from tests.certificates.verdicts import loaded
from tests.plane import random_plane
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def posed(network, result):
    return StatedQuery(loaded(network), Claim.of(result))


def reposed(network, result):
    return reference.ParsedQuery(reference.NetworkFile(network), result)


def outcome(function, *arguments):
    """What it returns; "refused" if either checker refuses."""
    with suppress(VerificationError, reference.Refusal):
        return function(*arguments)
    return "refused"


@pytest.mark.parametrize("seed", seeds(12))
def test_what_paths_share_and_touch(seed):
    drawn = Drawn(seed * len(KINDS) + KINDS.index("demands shared" if seed % 3 else "shared"))
    free = {"avoid": None, "limits": None}
    demands = [each | free | {"via": []} for each in drawn.demands]
    drawn.query |= free | {"demands": demands, "spread": None}
    drawn.query["disjoint"] = "node" if seed % 2 else drawn.query["disjoint"]
    question = posed(drawn.net, claim(drawn.net, "disjoint_paths", query=drawn.query).result)
    choices = [drawn.routes(each) for each in demands for _ in range(each["count"])]
    for _ in range(8 * all(choices)):
        routes = list(map(drawn.rng.choice, choices))
        paths = CheckedPaths(question, routes)
        found = {(kind[:-1], name) for kind, names in paths.shared().items() for name in names}
        assert found == drawn.shared(routes)
        touched = set().union(*map(drawn.touched, routes + drawn.existing))
        risks = question.net.risks.take(paths.touched_risks())
        assert set(risks) == {name for kind, name in touched if kind == "risk"}
        if not seed % 3:
            touched -= {("node", "s"), ("node", "t")}
            alone = ({"links": [link], "nodes": link.strip("'").split("-")} for link in drawn.links)
            assert paths.claimed().tolist() == [bool(drawn.touched(e) & touched) for e in alone]


@pytest.mark.parametrize("seed", seeds(3))
def test_only_simple_paths_are_followed(seed):
    rng, document = random.Random(seed), Drawn(seed).net
    network, own = loaded(document), reference.NetworkFile(document)
    rows, ends = [], []
    for _ in range(40):
        nodes, links = [rng.choice(own.nodes)], []
        for _ in range(rng.choice([0, 1, 2, 3, 3, 4])):
            links.append(rng.choice(sorted(own.holds["node", nodes[-1]])))
            nodes += set(own.ends[links[-1]]) - {nodes[-1]}
        simple = bool(links) and outcome(own.follow, nodes[0], links) != "refused"
        rows.append([network.links.position(link) for link in links])
        ends.append([network.nodes.position(nodes[at]) for at in (0, -1)])
        assert (outcome(follow, network, Sets.of(rows), ints(ends), "path") != "refused") == simple
        if not simple:
            del rows[-1], ends[-1]


@pytest.mark.parametrize("seed", seeds(10))
def test_just_the_unavoidable_risks_may_be_ignored(seed):
    rng = random.Random(seed)
    network = random_plane(rng, 6, 7, 8, sizes=(1, 2, 3)).to_dict()
    avoid = [items(links=rng.choice(network["links"])["id"]), None]
    demands = [demand(rng.sample("012345", 2), rng.randint(1, 2), avoid=each) for each in avoid]
    problem, query = "disjoint_paths", {"demands": demands[: rng.randint(1, 2)]}
    if seed % 3 == 0:
        problem, query = "k_paths", {"source": "0", "target": "5"}
    result = claim(network, problem, query=query | {"ignore_unavoidable": True}).result
    true, loaded_network = {name for _, name in reposed(network, result).ignored}, loaded(network)
    for changed in [set(), *({risk["id"]} for risk in network["risks"]), true]:
        stated = result | {"ignored_risks": sorted(true ^ changed)}
        question = StatedQuery(loaded_network, Claim.of(stated))
        verdict = outcome(check_ignored, question, existing_paths(question), False)
        assert (verdict == "refused") == bool(changed)


@pytest.mark.parametrize("seed", seeds(6))
def test_the_same_rotations_are_plane(seed):
    rng = random.Random(seed)
    links = {"-".join(rng.choices("stabcd", k=2)) + "'" * rng.randint(0, 1) for _ in range(8)}
    network = net(" ".join(rng.sample([*sorted(links - {"s-t"}), "s-t"], len(links | {"s-t"}))))
    q, ours = reposed(network, claim(network, "k_paths").result), loaded(network)
    for _ in range(6):
        rings = {node: sorted(q.net.holds["node", node]) for node in q.net.nodes}
        rotation = {node: rng.sample(ring, len(ring)) for node, ring in rings.items()}
        plane = outcome(reference.Embedding, q, rotation, None) != "refused"
        assert (outcome(PlaneGraph, ours, rotation) != "refused") == plane


@cache
def random_walks(seed):
    """A question, and closed walks that mostly wind, each with the reference checker's bound."""
    rng = random.Random(seed)
    network = random_plane(rng, 5, 9, 3).to_dict()
    query = {"source": "0", "target": "4", "disjoint": "node", "non_crossing": True}
    result = claim(network, "max_paths", query=query).result
    plane, walks = reference.Embedding(reposed(network, result), None, None), []
    while len(walks) < 10:
        darts = [rng.choice(list(plane.tail))]
        while len(darts) < 12 and (
            rng.random() < 0.3 or plane.left[reference.reverse(darts[-1])] != plane.left[darts[0]]
        ):
            face = plane.left[reference.reverse(darts[-1])]
            onward = [dart for dart in plane.tail if plane.left[dart] == face]
            darts.append(rng.choice([plane.after[darts[-1]]] * 4 + onward))
        walk = []
        for dart in darts * rng.randint(1, 3):
            (link, _), sign = dart
            node = rng.choice([plane.tail[dart]] * 20 + [plane.head(dart)])
            subject = rng.choice([{"around": node}, {"node": node}, *[{"link": link}] * 3])
            subject = {"link": link} if node in "04" else subject
            if not walk or not subject.items() <= walk[-1].items():
                walk.append(subject | {"crosses": []})
            walk[-1]["crosses"].append([link, sign])
        walks.append((walk, outcome(plane.walk_bound, walk)))
    return network, result, walks


@pytest.mark.parametrize("seed", seeds(6))
def test_a_walk_proves_the_same_bound(seed):
    network, result, walks = random_walks(seed)
    question = posed(network, result)
    path = question.way(question.no_links())
    for walk, bound in walks:
        assert outcome(walk_bound, question, {"walk": walk}, path) == bound


@cache
def duals(seed):
    """Random potentials or a circulation, with the reference checker's bound."""
    network, result = random_duals(seed)
    if seed % 4 == 2:  # one that is avoided, or a self-loop, plays no part
        link = network["links"][0] | {"id": "idle", "length": 0}
        network["links"].insert(0, link)
        result["query"]["avoid"] = items(links="idle")
        for end in "source", "target":
            network.get("rotation", {}).get(link[end], []).append("idle")
    given = result["certificate"]
    if seed % 3 and "circulation" in given:  # the grid's unit becomes 1/8, so that each unit shows
        network["nodes"].append(network["nodes"][0] | {"id": "far"})
        given["circulation"]["potentials"]["far"] = 2.0**56
    q = reposed(network, result)

    def bound():
        if "potentials" in given:
            return max(0, reference.potentials_bound(q, given["potentials"]))
        plane = reference.Embedding(q, None, given["planarisation"])
        return max(0, plane.circulation_bound(reference.record(given["circulation"]), q.k))

    return network, result, outcome(bound)


@pytest.mark.parametrize("seed", seeds(20))
def test_potentials_and_circulations_prove_the_same_bound(seed):
    network, result, bound = duals(seed)
    question, given, k = posed(network, result), result["certificate"], result["query"]["k"]
    if "potentials" in given:
        found = outcome(length_bound, question, given["potentials"], k)
    else:
        found = outcome(circulation_bound, question, given, k)
    assert found == (bound if bound == "refused" else pytest.approx(float(bound), abs=1e-8))


@pytest.mark.parametrize("seed", seeds(3))
def test_a_way_is_found_if_there_is_one(seed):
    drawn = Drawn(seed)
    result = claim(drawn.net, "k_paths").result
    question, q = posed(drawn.net, result), reposed(drawn.net, result)
    for _ in range(20):
        lost = np.array([drawn.rng.random() < 0.5 for _ in drawn.links])
        route = q.route(
            q.demands[0], [e for e, gone in zip(drawn.links, lost, strict=True) if gone]
        )
        assert len(question.way(lost)) == len(route or ())
        assert question.finds_path(lost) == bool(route)
