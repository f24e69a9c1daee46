import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from divpath.io import write
from tests.problems.test_stopping import hard_partition
from tests.support import network

MAP = "topohub:sndlib/nobel-eu -s Madrid -t Stockholm"
TIGHT = "instances/tight-additive-gap.json"
QUESTIONS = [
    "max-paths",
    "max-paths --non-crossing --no-shorten --subroutine scaling",
    "min-cut --disjoint node",
    "k-paths -k 2 --minimize none --length hops",
    "k-paths --minimize risks --ignore-unavoidable",
    "pair --alpha 0.5 --method min-sum",
    "pair --alpha 0 --discount longer",
    "pair --sweep",
]


def test_the_main_job(cli):
    result = cli(f"max-paths {MAP} --disks 100 --json").json()
    assert (result["status"], result["proof"], result["value"]) == ("optimal", "certificate", 2)
    assert len(result["cut"]["risks"]) + len(result["cut"]["links"]) == 2
    assert "within 300 km of Madrid or Stockholm" in result["notes"][0]


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_saved_result_is_verified_from_the_bare_network(cli, question):
    answered = cli(f"{question} {MAP} --disks 100 -o result.json")
    assert (answered.code, answered.err) == (0, "")
    assert "Madrid" in answered.out.split("\n")[0]
    verdict = cli("verify topohub:sndlib/nobel-eu result.json --json")
    assert (verdict.code, verdict.json()["valid"]) == (0, True)
    assert "Disks of radius 100 km" in verdict.json()["setting"][-1]


def test_a_forged_result_fails_with_the_reason(cli):
    result = cli(f"max-paths {TIGHT} --json").json()
    Path("forged.json").write_text(json.dumps(result | {"value": 4}))
    code, out, err = cli(f"verify {TIGHT} forged.json")
    assert (code, out, err) == (1, "", "rejected: the value is 4, but there are 3 paths.\n")
    assert cli(f"verify {TIGHT} forged.json --json").json()["valid"] is False


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        (f"k-paths {TIGHT} -k 4", 1, "separates them. Certificate checked."),
        (f"k-paths {TIGHT} -k 2 --method regional-dual", 3, "not decided"),
        (f"max-paths {TIGHT} --method regional-dual", 0, "lies between 1 and 3"),
        (f"max-paths {TIGHT} --time-limit 0", 3, "The time ran out."),
        (f"k-paths {TIGHT} --time-limit 0 --ignore-unavoidable", 3, "The time ran out."),
        (f"min-cut {MAP} --disjoint risk", 0, "unbounded"),
        (f"max-paths {MAP} --disks 100 --clearance 0", 0, "--ignore-unavoidable"),
        ("k-paths instances/luo-wang-1.json -k 3 --minimize shared", 0, "They share"),
        ("pair instances/alpha-tight.json --alpha 0 --method min-sum", 0, "at most 2 times"),
    ],
)
def test_exit_codes(cli, line, code, words):
    outcome = cli(line)
    assert outcome.code == code
    assert words in outcome.out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("max-paths nowhere.json", "no such file"),
        ("max-paths topohub:sndlib/nobel-eu", "no source was given"),
        (f"max-paths {MAP.replace('Stockholm', 'Stokholm')}", 'Did you mean "Stockholm"?'),
        (f"max-paths {MAP} --disks -5", "greater than 0"),
        (f"max-paths {MAP} --clearance 5", "--disks"),
        (f"max-paths {MAP} --method dag", "undirected"),
        (f"max-paths {MAP} --plot map.jpg", ".png"),
        (f"max-paths {MAP} -o no/such/folder.json", "no folder"),
        (f"k-paths {MAP} -k 0", "k must be"),
        (f"pair {MAP} --alpha 2", "from 0 to 1"),
        (f"pair {MAP} --alpha nan", "from 0 to 1"),
        (f"pair {MAP}", "--sweep"),
        (f"verify {TIGHT} {TIGHT}", "is not a result"),
    ],
)
def test_bad_input_gets_one_message(cli, line, words):
    code, out, err = cli(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_bad_usage(cli):
    assert [cli(line).code for line in ("max-path", f"k-paths {MAP} -k two", "info")] == [2] * 3


@pytest.mark.parametrize(
    ("question", "name", "start"),
    [
        ("max-paths --disks 100", "map.png", b"\x89PNG"),
        ("min-cut --disjoint node", "map.pdf", b"%PDF"),
        ("pair --sweep", "sweep.svg", b"<?xml"),
    ],
)
def test_plots(cli, question, name, start):
    assert cli(f"{question} {MAP} --plot {name}").code == 0
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize("placed", [0, 2, 4])
def test_a_plot_needs_no_coordinates(cli, placed):
    document = network("s-a a-t s-b b-t a-a", source="s", target="t").to_dict()
    for node in document["nodes"][:placed]:
        node["x"] = node["y"] = 1
    Path("net.json").write_text(json.dumps(document))
    assert cli("min-cut net.json --disjoint node --plot map.png").code == 0
    assert Path("map.png").stat().st_size


def test_a_result_as_geojson(cli):
    cli(f"max-paths {MAP} --disks 100 -o result.geojson")
    roles = [
        f["properties"]["role"] for f in json.loads(Path("result.geojson").read_text())["features"]
    ]
    assert roles == ["path", "path", "cut", "cut", "source", "target"]


def test_a_sweep_as_geojson_holds_every_pair(cli):
    cli(f"pair {MAP} --sweep -o sweep.geojson")
    frontier = json.loads(cli(f"pair {MAP} --sweep --json").out)["frontier"]
    features = json.loads(Path("sweep.geojson").read_text())["features"]
    drawn = [f["properties"] for f in features if f["properties"]["role"] == "path"]
    assert [(p["pair"], p["path"]) for p in drawn] == [(n, i) for n in (1, 2, 3) for i in (1, 2)]
    assert [p["links"] for p in drawn] == [p["links"] for step in frontier for p in step["paths"]]
    assert [p["alpha"] for p in drawn[::2]] == [step["alpha"] for step in frontier]


def test_names_stay_text(cli):
    document = network("s-a a-t s-t s-t'", source="s", target="t", directed=True).to_dict()
    document["nodes"][1]["label"] = "\x1b[2J[bold]$\\frac$ <b> 東京"
    Path("odd.json").write_text(json.dumps(document))
    code, out, err = cli("max-paths odd.json --plot odd.svg")
    assert (code, err) == (0, "")
    assert "s - \\x1b[2J[bold]$\\frac$ <b> 東京 - t" in out
    assert "s -(s-t')- t" in out
    assert "\x1b" not in out + Path("odd.svg").read_text()


def test_a_doubt_about_the_input_is_said_once(cli):
    Path("both.csv").write_text("from,to\na,b\nb,a\nb,c\nc,b\n")
    _, out, err = cli("max-paths both.csv -s a -t c")
    assert err.startswith("warning: ")
    assert (out + err).count("both directions") == 1
    assert "both directions" in cli("max-paths both.csv -s a -t c --json").json()["notes"][0]


def test_help_loads_no_numerical_library():
    script = "import sys, divpath.cli as c; c.run(['--help']); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


ANNOUNCING = """
import sys, divpath.cli
from divpath.backends import watch
watched = watch.watched
watch.watched = lambda *arguments: (print("solving", file=sys.stderr), watched(*arguments))
divpath.cli.main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_prints_the_best_answer(tmp_path, solver):
    write(hard_partition(), tmp_path / "hard.json")
    words = f"-s 0 -t 45 --alpha 0 --method ilp --solver {solver} --json".split()
    with subprocess.Popen(
        [sys.executable, "-c", ANNOUNCING, "pair", tmp_path / "hard.json", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"solving\n" in process.stderr  # after a word on compiling, perhaps
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.5)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, b"Traceback" in err) == (3, False)
    assert (json.loads(out)["stopped"], len(json.loads(out)["paths"])) == ("interrupt", 2)
