"""The planning reports as LaTeX and as pictures."""

import pytest
from matplotlib.figure import Figure

import divpath
from divpath import Demand, studies
from tests.support import network


def test_a_plan_as_latex_has_every_service_and_its_single_points():
    net = network("s-a a-t s-t", {"duct_1": "s-a s-t"})
    text = studies.plan(net, [Demand("s", "t"), Demand("a", "t")]).to_latex()
    assert text.count(r"\begin{tabular}") == 2
    assert r"duct\_1 & risk & 1 \\" in text
    assert "2 & a & t & diverse" in text
    assert r"1 & s & t & shared" in text


def test_a_plan_draws_itself(tmp_path):
    report = studies.plan(divpath.read("example:fibre-plan"), "example:fibre-plan")
    axes = report.draw(tmp_path / "plan.svg")
    assert axes.get_title() == report.headline
    assert "Pine entrance" in (tmp_path / "plan.svg").read_text(encoding="utf-8")


def test_an_audit_as_latex():
    text = studies.audit(network("s-a a-t s-t t-z")).to_latex()
    assert r"link t-z & 3 \\" in text


@pytest.mark.parametrize(("disks", "shown"), [(None, "images"), ([20, 60], "patches")])
def test_an_audit_draws_on_the_axes_that_it_is_given(disks, shown):
    pairs = [("Gdansk", "Krakow"), ("Poznan", "Lodz")]
    report = studies.audit(divpath.read("topohub:sndlib/polska"), pairs, disks=disks)
    axes = Figure().add_subplot()
    assert report.draw(ax=axes) is axes
    assert getattr(axes, shown)
