"""The sat gadget: its formulas, its reader, and each step of its proof."""

from collections import Counter
from dataclasses import replace
from itertools import chain, combinations
from random import Random

import pytest

from divpath import InputError, Network
from divpath.gadgets import Part, Sat, SatFive, crosscheck, sample
from divpath.gadgets.declared import behaviour_faults
from divpath.gadgets.formulas import RestrictedFormula, satisfying_assignment
from divpath.problems.valuation import checked_value, posed
from divpath.runtime.deadline import Deadline
from tests.support import seeds


def satisfies(true, clauses):
    return all(any(x in true if x > 0 else -x not in true for x in clause) for clause in clauses)


def models(clauses, variables):
    subsets = (combinations(range(1, variables + 1), size) for size in range(variables + 1))
    return [frozenset(true) for true in chain(*subsets) if satisfies(true, clauses)]


def any_formula(rng, variables=4):
    """Long clauses, unit clauses, repeated literals and tautologies all occur."""
    literals = [sign * number for number in range(1, variables + 1) for sign in (1, -1)]
    widths = rng.choices([1, 1, 1, 2, 2, 3, 9], k=rng.randint(1, 7))
    return tuple(tuple(rng.choices(literals, k=width)) for width in widths)


def test_the_restricted_formula_is_equivalent_and_has_the_shape():
    answers = set()
    for seed in seeds(200):
        clauses = any_formula(Random(seed))
        formula, expected = RestrictedFormula(clauses), models(clauses, 4)
        counts = Counter(chain(*formula.clauses))
        assert all(count <= (2 if literal > 0 else 1) for literal, count in counts.items())
        assert max(map(len, formula.clauses)) <= 3
        assert all(satisfies(formula.extended(true), formula.clauses) for true in expected)
        found = satisfying_assignment(formula.clauses, Deadline())
        assert (found is not None) == bool(expected)
        assert found is None or formula.original(found) in expected
        answers.add(found is None)
    assert answers == {True, False}


@pytest.mark.parametrize("kind", [Sat, SatFive])
def test_a_satisfying_assignment_gives_disjoint_paths_and_back(kind):
    for seed in seeds(4):
        gadget = kind(any_formula(Random(seed), 3), k=kind.k + seed % 3)
        instance = posed(gadget.network(), "k_paths", gadget.question())
        for true in models(gadget.clauses, 3):
            assert checked_value(instance, gadget.forward(true)) == 0
            assert satisfies(gadget.backward(gadget.forward(true)), gadget.clauses)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "k", "degree"), [(Sat, 2, 6), (Sat, 7, 7), (SatFive, 3, 5)])
def test_paths_exist_just_if_the_formula_is_satisfiable(kind, k, degree):
    for number in seeds(2):
        gadget = sample(kind, number, size=2, k=k, seed=k)
        found = crosscheck(gadget)
        assert (found.verdict, found.answer == "yes") == ("pass", bool(models(gadget.clauses, 2)))
        assert {"star property", "EPC <= 2", "CPE <= 2", f"degree <= {degree}"} <= {*found.claims}
        assert found.checked_steps
        assert kind.from_words(gadget.words(), k=k) == gadget


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        ("true", "yes"),
        ("false", "no"),
        ("1 false false 2", "no"),
        ("1,not1", "yes"),
        ("1 -1", "no"),
    ],
)
@pytest.mark.parametrize("kind", [Sat, SatFive])
def test_the_smallest_formulas(kind, words, answer):
    found = crosscheck(kind.from_words(words.split()))
    assert (found.verdict, found.answer) == ("pass", answer)


def test_a_claim_that_asks_nothing_of_its_part_is_left_to_the_written_proof():
    class Unchecked(Sat):
        def parts(self):
            switch, occurrence, _ = super().parts()
            return [replace(switch, allowed=(), forbidden=()), occurrence]

    found = crosscheck(Unchecked(((1,),)))
    assert [step.partition(":")[0] for step in found.checked_steps] == ["occurrence"]
    assert any(step.startswith("switch:") for step in found.written_steps)


@pytest.mark.slow
@pytest.mark.parametrize("node", ["u1", "b1"])
def test_the_lemma_on_the_variable_fails_without_a_clash(node):
    claim = Sat(()).parts()[-1]
    document = claim.part.net.to_dict()
    kept = [risk for risk in document["risks"] if not risk["id"].startswith(f"{node}:")]
    part = Part(Network.from_dict(document | {"risks": kept}), claim.part.ports)
    assert "must forbid" in next(behaviour_faults(replace(claim, part=part)))


@pytest.mark.parametrize(
    "content",
    [
        b"c a comment\np cnf 3 2\n1 -2 0\n3 0\n",
        b"\xef\xbb\xbfp  cnf\t3 2 \r\n\r\n 1\r\nc between\r\n-2 0 +3",
        b"p cnf 3 2 c variables and clauses\r1 -2 0\r3 0\r",
        b"p cnf 9 2\n1 -2 0 c first\n3 0\n%\n0\n",
        "p cnf 3 2\n1 \N{MINUS SIGN}2 0\n3 0\n".encode("utf-16"),
    ],
)
def test_dimacs_as_people_save_it(content, tmp_path):
    (tmp_path / "f.cnf").write_bytes(content)
    assert Sat.from_words([str(tmp_path / "f.cnf")]).clauses == ((1, -2), (3,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c only a comment", "expected a header"),
        ("1 2 0\n", "line 1: expected a header"),
        ("p wcnf 2 1\n5 1 0\n", "expected a header"),
        ("p cnf 2 2\n1 2 0\n", "announces 2 clauses, but the file has 1"),
        ("p cnf 2 2\n1 2\n-1\n", "End each clause with 0"),
        ("p cnf 2 1\n1 2 0\n0\n", "a further 0 follows"),
        ("p cnf 2 1\n1 3 0\n", "line 2: there is no variable 3"),
        ("p cnf 2 1\n1,2 0\n", 'line 2: "1,2" is not a literal'),
    ],
)
def test_a_bad_file_is_refused(text, message, tmp_path):
    (tmp_path / "f.cnf").write_text(text)
    with pytest.raises(InputError, match=message):
        Sat.from_words([str(tmp_path / "f.cnf")])


@pytest.mark.parametrize("words", ["1,0", "1,,2 3", "1 x"])
def test_a_bad_clause_is_refused(words):
    with pytest.raises(InputError, match="is not a clause"):
        Sat.from_words(words.split())
