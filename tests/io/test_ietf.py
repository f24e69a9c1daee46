"""RFC 8345 topologies, in the models that controllers add to it."""

import json

import pytest

from divpath import InputError
from tests.io.samples import risks_of

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")

TE = {"te-default-metric": 10, "te-igp-metric": 3, "te-srlgs": {"value": [7, 8]}}
TED = {"te-default-metric": 10, "srlg": {"srlg-values": [{"srlg-value": 7}, {"srlg-value": 8}]}}
SPANS = [{"SRLG-Id": 7, "SRLG-length": 4000}, {"SRLG-Id": 8, "SRLG-length": "6000.0"}]


def link(name, source, target, more=()):
    ends = {"source": {"source-node": source}, "destination": {"dest-node": target}}
    return {"link-id": name, **ends, **dict(more)}


def network(name, *links):
    return {"network-id": name, "node": [{"node-id": "a"}], "ietf-network-topology:link": [*links]}


def as_xml(tag, value):
    if isinstance(value, list):
        return "".join(as_xml(tag, one) for one in value)
    inner = "".join(as_xml(*pair) for pair in value.items()) if isinstance(value, dict) else value
    prefix, _, tag = tag.rpartition(":")
    return f'<{tag} xmlns="urn:{prefix}">{inner}</{tag}>'


@pytest.fixture(params=["json", "xml"])
def topology(request, read):
    def written(form, **keywords):
        text = json.dumps(form) if request.param == "json" else as_xml("data", form)
        return read("export", text, **keywords)

    return written


@pytest.mark.parametrize(
    "values",
    [
        {"ietf-te-topology:te": {"te-link-attributes": TE | {"te-nsrlgs": {"id": [9]}}}},
        {"l3:igp-link-attributes": {"metric": 3, "isis:isis-link-attributes": {"ted": TED}}},
        {"openroadm:OMS-attributes": {"span": {"link-concatenation": SPANS}}},
    ],
)
@pytest.mark.parametrize("older", [False, True])
def test_the_metric_and_the_srlgs(topology, values, older):
    links = [link("ab", "a", "b", values)]
    form = {"ietf-network:networks": {"network": [network("n", *links)]}}
    if older:
        form = {"network-topology": {"topology": [{"topology-id": "n", "link": links}]}}
    net = topology(form)
    assert (net.directed, list(net.nodes), net.lengths.tolist()) == (True, ["a", "b"], [10])
    assert (risks_of(net), net.warnings) == ({"7": {"ab"}, "8": {"ab"}}, ())


def test_links_share_what_they_rest_on(topology):
    rests = {"supporting-link": [{"network-ref": "fibre", "link-ref": "f"}]}
    upper = network("ip", link("one", "a", "b", rests), link("two", "a", "b", rests))
    form = {"network": [upper, network("fibre", link("f", "a", "b", TE | rests))]}
    with pytest.raises(InputError, match=r'"ip" and "fibre".* --sheet'):
        topology(form)
    expected = {name: {"one", "two"} for name in ("fibre/f", "7", "8")}
    assert risks_of(topology(form, sheet="ip")) == expected


def test_a_leaf_that_may_name_risks_is_pointed_out(topology):
    more = {"te-srlgs": {"srlg": [{"srlg-number": 7}]}, "srlg-list": [8]}
    net = topology({"network": [network("n", link("ab", "a", "b", more))]})
    assert list(net.risks) == ["8"]
    assert net.warnings == ('"/te-srlgs/srlg/srlg-number" may name risks, but is not read.',)


def test_what_may_fake_diversity_is_pointed_out(topology):
    form = network("n", link("ab", "a", "b", {"te": {"oper-status": "down"}}), {"link-id": "open"})
    form["node"] = [{"node-id": n, "supporting-node": [{"node-ref": "site"}]} for n in "ab"]
    said = " ".join(topology({"network": [form]}).warnings)
    assert all(words in said for words in ("1 link with one end", '("site")', '"down"'))
    net = topology({"network": [form]}, risk_columns="srlgs,supporting-node")
    assert list(net.risks) == ["site"]


def test_a_file_without_links_is_refused(read):
    with pytest.raises(InputError, match="no network of this RFC 8345 file has links"):
        read("n", '{"ietf-network:networks": {}}')


def test_a_link_has_the_risks_and_values_of_its_template(topology):
    own = {"te": {"te-link-template": ["t"], "te-link-attributes": {"te-srlgs": {"value": [9]}}}}
    form = {"networks": {"network": [network("n", link("x", "a", "b", own))]}}
    with pytest.raises(InputError, match='lacks the link template "t"'):
        topology(form)
    template = {"name": "t", "te-link-attributes": TE}
    form["networks"]["te"] = {"templates": {"link-template": [template]}}
    net = topology(form)
    assert (sorted(net.risks), net.lengths.tolist()) == (["7", "8", "9"], [10])


def test_an_underlay_and_both_kinds_of_status_are_named(topology):
    route = {"underlay": {"primary-path": {"path-element": [{"path-element-id": 1}]}}}
    links = (
        link("x", "a", "b", route | {"admin-status": "down"}),
        link("y", "a", "b", {"oper-status": "down"}),
    )
    said = " ".join(topology({"networks": {"network": [network("n", *links)]}}).warnings)
    assert '"underlay" of "x" is not followed' in said
    assert said.count("may not be in service") == 2
