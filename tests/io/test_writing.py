import csv
import random

import networkx as nx
import pytest

import divpath
from divpath import InputError, InputWarning, Network, io
from divpath.io.files import replacing
from tests.io.samples import STORED, links_of, risks_of
from tests.support import network, seeds

NAMES = [
    *("=1+1", "+x", "-2", "@sum", "'=q", "'", '"', "a,b", "a;b", "a|b", "[1]", "<&>", "none"),
    *("007", "1.0", "S1 S2", "two  spaces", "Zürich", "東京", "#1", "source", "target", "a", "b"),
]
pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")


def random_network(seed, names=NAMES):
    rng = random.Random(seed)
    nodes, links, risks = (rng.sample(names, rng.randint(least, 7)) for least in (2, 1, 0))
    document = {
        "format": "divpath/1",
        "name": rng.choice(names),
        "directed": rng.random() < 0.5,
        "geographic": rng.random() < 0.5,
        "source": rng.choice(nodes),
        "nodes": [{"id": name, "label": rng.choice([None, *names])} for name in nodes],
        "links": [
            {"id": e, "source": rng.choice(nodes), "target": rng.choice(nodes)} for e in links
        ],
        "risks": [
            {
                "id": name,
                "links": [link for link in links if rng.random() < 0.4],
                "nodes": [node for node in nodes if rng.random() < 0.1],
            }
            for name in risks
        ],
    }
    for node in document["nodes"] * (rng.random() < 0.6):
        node |= {"x": rng.uniform(-180, 180), "y": rng.uniform(-90, 90)}
    for link in document["links"] * (rng.random() < 0.6):
        link["length"] = rng.choice([0, 1.234, 1e-7, 1e22, rng.random()])
    return Network.from_dict(document)


@pytest.mark.parametrize("format", ["json", "graphml", "networkx"])
def test_round_trips_keep_everything(tmp_path, format):
    untidy = [*NAMES, " padded ", "line\nbreak", "tab\t", "\r"]
    for net in [divpath.read(STORED), *(random_network(seed, untidy) for seed in seeds(60))]:
        if format == "networkx":
            back = Network.from_networkx(net.to_networkx())
        else:
            io.write(net, tmp_path / f"n.{format}")
            back = divpath.read(tmp_path / f"n.{format}")
        assert back.to_dict() == net.to_dict()


def test_a_table_keeps_links_lengths_and_risks_and_holds_no_formula(tmp_path):
    for seed in seeds(100):
        net = random_network(seed)
        io.write(net, path := tmp_path / "n.csv")
        back = divpath.read(path, directed=net.directed)
        assert (list(back.links), links_of(back)) == (list(net.links), links_of(net))
        assert risks_of(back) == {name: links for name, links in risks_of(net).items() if links}
        cells = [cell for row in csv.reader(io.dumps(net, "csv").splitlines()) for cell in row]
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


def test_writers_say_what_they_cannot_hold():
    with pytest.warns(InputWarning, match="directed.*coordinates.*1 node without links"):
        io.dumps(divpath.read(STORED), "csv")
    with pytest.warns(InputWarning, match="control characters"):
        assert "a\\x07" in io.dumps(network("a\a-b"), "graphml")


def test_networkx_reads_our_graphml():
    graph = nx.parse_graphml(io.dumps(divpath.read(STORED), "graphml"))
    assert graph.nodes["a"]["x"] == 8.5
    assert graph.edges["a", "b", "ab"] == {"length": 280.5, "risks": "duct"}


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not tell the format"):
        io.write(network("a-b"), tmp_path / "n.txt")
    with pytest.raises(InputError, match='Did you mean "graphml"'):
        io.write(network("a-b"), tmp_path / "n.txt", "graphxml")


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(saved, tmp_path):
    def write_half(path):
        with replacing(path) as temporary:
            temporary.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half(path := saved("out.png", "old"))
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_replacing_keeps_suffix_links_and_permissions(saved, tmp_path):
    (path := saved("out.png", "old")).chmod(0o600)
    (link := tmp_path / "link.png").symlink_to(path)
    with replacing(link) as temporary:
        temporary.write_text(temporary.suffix)
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == (
        ".png",
        0o600,
        True,
    )


def test_an_unwritable_place_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        io.write(network("a-b"), tmp_path / "absent" / "n.json")
    with pytest.raises(InputError, match="is a folder"):
        io.write(network("a-b"), tmp_path, "json")
