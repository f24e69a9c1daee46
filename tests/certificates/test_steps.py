"""Each step of a tree does just what the reference checker's does. The mutants meet these too."""

import math
import random
from contextlib import ExitStack
from fractions import Fraction
from functools import cache
from itertools import product
from unittest.mock import patch

import pytest

from divpath import VerificationError
from divpath.certificates import reference
from divpath.certificates.claim import Claim
from divpath.certificates.paths import existing_paths
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees import completions, guides
from divpath.certificates.trees.goals import LengthGoal, Pair, ProofGoal, Sweep
from divpath.certificates.trees.replay import Trees
from divpath.certificates.trees.searches import lost_links
from divpath.certificates.trees.sets import SetSteps, VerifiedCore
from divpath.core.arrays import where
from tests.certificates.descents import FAMILIES, descent, question
from tests.certificates.documents import claim, net
from tests.certificates.verdicts import loaded
from tests.plane import random_plane
from tests.support import seeds


def both(network, result):
    """The package's `Trees`, and the reference checker's `Tree`."""
    q = reference.ParsedQuery(reference.NetworkFile(network), result)
    return trees_of(network, result), reference.TreeChecker(reference.CompletionSearch(q))


def trees_of(network, result):
    posed = StatedQuery(loaded(network), Claim.of(result))
    return Trees(posed, existing_paths(posed))


def bits(trees, items):
    return sum(trees._items.named(*item) for item in items)


def attempt(function, *arguments):
    """What it returns, as a list; None if either checker refuses."""
    try:
        return list(function(*arguments))
    except (VerificationError, reference.Refusal):
        return None


def guided(which):
    """Every search gives up at once, and then takes this one of its better guides."""

    def only(*arguments):
        guide, _, known = list(guides.better_guides(*arguments))[which]
        yield guide, math.inf, known

    patches = ExitStack()
    patches.enter_context(patch.object(guides, "first_ball", lambda net: 1))
    patches.enter_context(patch.object(completions, "labels_worth", lambda *_: 0))
    patches.enter_context(patch.object(completions, "better_guides", only))
    return patches


@pytest.mark.parametrize("seed", seeds(2 * len(FAMILIES)))
def test_a_step_about_paths_proves_the_same_bound(seed):
    family = FAMILIES[seed % len(FAMILIES)]
    way = descent(family, seed)
    descend(*way)
    for which in (0, -1) if family in ("grid", "chain") else (-(seed // len(FAMILIES) % 2),):
        with guided(which):
            descend(*way)


def descend(network, result, out, stops):
    trees, minimize = trees_of(network, result), result["query"].get("minimize")
    counts = [each.get("count") for each in result["query"].get("demands", [{"count": 2}])]

    def steps_for(bound):
        goal = LengthGoal(counts, minimize if minimize in ("shared", "risks") else "", bound=bound)
        goal.ordered = result["problem"] == "pair"
        return trees._path_steps(goal)

    def take(step, bound):
        return attempt(getattr(steps_for(bound), step[0]), case, step[1:])

    case = steps_for(0).root._replace(outside=bits(trees, out))
    for stop in stops:
        case = take(stop.step, math.inf)[stop.taken] if stop.step else case
        for step, edge in stop.edges:
            assert (take(step, edge or 0) is None) == (edge is None), step
            if edge is not None and edge < math.inf:
                assert take(step, edge + 2**-8) is None, step
        for cut, blocked in stop.cuts:
            assert steps_for(0).blocked(case, bits(trees, cut)) == blocked
    with pytest.raises(VerificationError):
        steps_for(0).next(case, [len(case.paths)])


@pytest.mark.parametrize("seed", seeds(8))
def test_a_step_about_sets_has_the_same_cases(seed):
    rng, family = random.Random(seed), ("shared", "demands shared", "risks")[seed % 3]
    trees, tree = both(*question(family, seed))
    tree.budget, everything = rng.randint(2, 5), sorted(tree.net.rows)
    countable = [i for i in sorted(tree.countable) if i[0] != "link" or i[1] in tree.q.ends]
    for _ in range(4):
        members = rng.sample(countable, rng.randint(1, min(5, len(countable))))
        tree.cores.append(reference.ItemCore(members, rng.randint(1, 3)))
    cores = [
        VerifiedCore.of([bits(trees, [i]) for i in members], need) for members, need in tree.cores
    ]
    goal = ProofGoal([d.copies for d in tree.q.demands], family.split()[-1], tree.budget)
    sets = SetSteps(trees._items, goal, cores)
    open_cases = [(trees._path_steps(goal).root, tree.root())]
    for _ in range(40):
        ours, theirs = rng.choice(open_cases)
        packing = [[at, rng.choice([0, 0.5, 1, 1.5, 3])] for at in rng.choices(range(4), k=3)]
        choice = rng.choice(countable + [i for i in everything if i not in tree.countable][:2])
        for rule, *entries in ["choose", *choice], ["core", rng.randint(-1, 4)], ["pack", *packing]:
            found = attempt(getattr(sets, rule), ours, entries)
            expected = attempt(tree.split, theirs, rule, *entries)
            assert (found is None) == (expected is None), (rule, entries)
            possible = [
                case
                for case in expected or ()
                if len(case.inside) <= tree.budget and not case.inside & case.outside
            ]
            if len(theirs.inside) < tree.budget or rule != "choose":
                assert [case[1:] for case in found or ()] == [
                    (bits(trees, case.inside), bits(trees, tree.out(case))) for case in possible
                ]
                open_cases += zip(found or (), possible, strict=True)


@pytest.mark.parametrize("seed", seeds(4))
def test_a_toll_needs_the_same_items_and_is_paid_on_the_same_links(seed):
    trees, tree = both(*question("demands shared", seed))
    q, tolls, root = tree.q, trees._tolls, tree.root()
    assert trees._items.counted == bits(trees, q.items)
    for kind, name in (item for item in sorted(q.net.rows) if item[1] not in q.gone):
        for node in [[node] for node in q.net.nodes] if kind == "risk" else [[]]:
            toll = [kind, name, *node, 3]
            for item in sorted(q.items) if node in ([], ["s"]) else ():
                case = root._replace(outside=frozenset([item]))
                allowed = attempt(map, tree.tolls, [case], [[toll]]) is not None
                # The package also lets a risk cover a node that no path can pass.
                if kind != "node" or len(q.net.holds[kind, name] - q.gone) > 1:
                    assert bool(attempt(tolls.read, [toll], bits(trees, [item]))) == allowed
            for ours, theirs in zip(trees._question.demands, q.demands, strict=True):
                read = attempt(tolls.read, [toll], trees._items.counted)
                paid = dict(tree.prices(theirs, [toll] if read else []))
                found = dict(zip(q.net.ends, tolls.prices(read or [], ours), strict=True))
                assert all(found[e] == Fraction(paid.get(e, 0), reference.GRAIN) for e in q.ends)


@pytest.mark.parametrize("seed", seeds(2))
def test_the_links_of_barred_items_are_lost(seed):
    rng = random.Random(seed)
    network = random_plane(rng, 30, 70, 20).to_dict()
    result = claim(network, "k_paths", query={"source": "0", "target": "1"}).result
    trees, own = trees_of(network, result), reference.NetworkFile(network)
    barred, ours = rng.sample(sorted(own.rows), 25), trees._question.net
    lost = lost_links(ours.risk_sets, trees._items.as_bytes(bits(trees, barred)), len(ours.links))
    expected = own.links_of(item for item in barred if item[0] != "node")
    assert set(ours.links.take(where(lost))) == expected


@cache
def pair_goals(seed):
    """A network, a goal's arguments, and bounds on two lengths with whether they meet it."""
    rng = random.Random(seed)
    network = net(rng.choice(["s-t:2 s-t':4 s-s:0.5", "s-t:60 s-t':61", "s-t:2 s-t':2.5"]))
    query = {"alpha": rng.choice([0.25, 0.5]), "discount": ("shorter", "longer")[seed // 2 % 2]}
    goal = rng.randint(8, 24) / 4 if seed % 2 else rng.choice([[[1, 6], [3, 4]], [[2, 5]]])
    posed = claim(network, "pair", query=query) if seed % 2 else claim(network, "pair_sweep")
    q = reference.ParsedQuery(reference.NetworkFile(network), posed.result)
    exact = Fraction(goal) if seed % 2 else goal
    beaten, rows = reference.pair_beaten(q, exact), []
    for a, b, more in rng.sample(list(product(range(13), range(15), range(8))), 100):
        scale = rng.choice([1, 1, 1 - 5e-10, 1 - 2e-9])
        lengths, total = [a / 2 * scale, b / 2 * scale], (a + b + more) / 2 * scale
        rows.append((lengths, total, not beaten([*map(Fraction, lengths)], Fraction(total))))
    return network, [*query.values(), goal] if seed % 2 else [goal], rows


@pytest.mark.parametrize("seed", seeds(8))
def test_the_same_bounds_close_a_case_of_a_pair_or_a_sweep(seed):
    network, arguments, rows = pair_goals(seed)
    goal = (Pair if seed % 2 else Sweep)(loaded(network), *arguments)
    for lengths, total, met in rows:
        assert goal.met(lengths, total) == met, (lengths, total)
