"""``divpath export`` writes clauses that another SAT solver can read and solve."""

import json

import pytest
from pysat.formula import CNF
from pysat.solvers import Minisat22

from divpath import write
from divpath.cli import run
from tests.support import network


@pytest.fixture
def export(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(network("s-a a-t s-b b-t s-c c-t", {"dûct\nx": "s-a s-b"}), "net.json")

    def call(problem, *flags):
        code = run(["export", problem, "net.json", "-s", "s", "-t", "t", "-o", "q.cnf", *flags])
        printed = capsys.readouterr()
        return code, printed.out + printed.err

    return call


@pytest.mark.parametrize("problem", ["k-paths", "disjoint-paths"])
def test_the_file_is_satisfiable_if_and_only_if_the_paths_exist(export, problem):
    code, printed = export(problem, "-k", "2", "--json")
    formula = CNF(from_file="q.cnf")
    sizes = {key: json.loads(printed)[key] for key in ("variables", "clauses")}
    assert (code, sizes) == (0, {"variables": formula.nv, "clauses": len(formula.clauses)})
    with Minisat22(bootstrap_with=formula.clauses) as solver:
        assert solver.solve()
        true = set(solver.get_model())
    comments = [line.split(" ", 2) for line in formula.comments]
    names = [json.loads(name) for _, variable, name in comments if int(variable) in true]
    links = {name[2] for name in names if name[0] == "takes"}
    assert links in ({"s-a", "a-t", "s-c", "c-t"}, {"s-b", "b-t", "s-c", "c-t"})

    # Each path has a variable for 6 links and the risk, and a counter of the source's 3 links.
    assert export(problem, "-k", "3")[1].startswith("Wrote q.cnf: 30 variables, ")
    with Minisat22(bootstrap_with=CNF(from_file="q.cnf").clauses) as solver:
        assert not solver.solve()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["max-paths"], "asks only whether paths exist"),
        (["k-paths", "--minimize", "length"], "without --minimize"),
        (["k-paths", "--relax"], "takes no --relax"),
        (["k-paths", "--limit", "hops=2"], "it takes no limits"),
        (["k-paths", "--overlap", "1"], "overlap"),
    ],
)
def test_what_clauses_cannot_say_is_refused(export, tmp_path, words, message):
    code, printed = export(*words)
    assert code == 2
    assert message in printed
    assert not (tmp_path / "q.cnf").exists()
