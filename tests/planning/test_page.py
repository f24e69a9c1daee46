"""The report, in a browser."""

import re
from itertools import combinations

import pytest

import divpath
from divpath.cli import run
from tests.support import network

ODD = "</script><img src=x onerror=alert(1)>{style}東京"

pytestmark = pytest.mark.slow


@pytest.fixture
def opened(browser, tmp_path):
    """Open report.html. It must raise no error, and ask for nothing else."""
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text))
    page.on(
        "request", lambda request: request.url.endswith("report.html") or faults.append(request)
    )

    def load():
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield load
    page.close()
    assert faults == []


def test_choosing_a_service_or_a_risk(opened, tmp_path):
    net = divpath.read("example:fibre-plan")
    divpath.studies.plan(net, "example:fibre-plan").write(tmp_path / "report.html")
    page = opened()
    assert page.locator("#points button").first.inner_text() == "Pine entrance · 2 services"
    page.click("#services tr:has-text('S05')")
    assert page.locator("#routes path").count() == 2
    assert page.locator("#marks .alarm").count() == 1
    assert "every route passes Pine entrance" in page.inner_text("#detail")
    page.click("#risks button:has-text('Pine entrance')")
    assert page.locator("tr.cut td:first-child").all_inner_texts() == ["S05", "S09"]
    assert "L22 (Larch – Pine), L23 (Oak – Pine)" in page.inner_text("#detail")  # noqa: RUF001
    page.fill("#filter", "rowan")
    assert page.locator("#services tbody tr").count() == 1


def test_names_on_the_map_do_not_cover_each_other(opened, tmp_path):
    net = divpath.read("topohub:sndlib/germany50")
    divpath.studies.plan(net, [divpath.Demand("Kiel", "Passau")]).write(tmp_path / "report.html")
    boxes = (
        opened()
        .locator("#names text")
        .evaluate_all("""texts => texts.map((text) => {
        const box = text.getBBox();  // less the margins of its letters
        return [box.x, box.x + 0.8 * box.width, box.y, box.y + 0.6 * box.height];
    })""")
    )
    assert len(boxes) > 30
    for a, b in combinations(boxes, 2):
        assert a[1] < b[0] or b[1] < a[0] or a[3] < b[2] or b[3] < a[2]


def test_odd_names_and_no_coordinates(opened, tmp_path):
    document = network("s-a a-t s-t", {ODD: "s-a s-t"}, name=ODD).to_dict()
    document["nodes"][1]["label"] = ODD
    report = divpath.studies.plan(divpath.Network.from_dict(document), [divpath.Demand("s", "t")])
    report.write(tmp_path / "report.html")
    page = opened()
    page.click("#services tbody tr")
    assert page.locator("img").count() == 0
    assert all(ODD in page.inner_text(part) for part in ("h1", "#detail", "#risks"))
    assert "the map is a diagram" in page.inner_text("#notes")


@pytest.mark.parametrize(
    ("words", "row", "routes", "said"),
    [
        ("assess example:fibre-plan", "S02", 4, "23 km shorter"),
        ("audit topohub:sndlib/abilene --disks 100", "unprotected", 1, "Single points of failure"),
    ],
)
def test_the_other_reports(opened, tmp_path, words, row, routes, said):
    run([*words.split(), "--workers", "1", "--report", str(tmp_path / "report.html")])
    page = opened()
    page.locator(f"#services tr:has-text('{row}')").first.click()
    assert page.locator("#routes path").count() == routes
    assert said in page.inner_text("#detail")


@pytest.fixture(scope="module")
def polska():
    return divpath.studies.audit(divpath.read("topohub:sndlib/polska"), disks=40, routes=True)


@pytest.fixture
def audited(polska, opened, tmp_path):
    polska.write_html(tmp_path / "report.html")
    return polska, opened()


def test_a_site_takes_as_many_routes_as_pass_it(opened, tmp_path):
    net = network("s-a a-m m-b b-t s-c c-m m-d d-t s-t")
    divpath.studies.audit(net, [("s", "t")], routes=True).write_html(tmp_path / "report.html")
    page = opened()
    page.locator("#map .node").nth(net.nodes.position("m")).dispatch_event("click")
    assert "It would take 2 of 3 routes from 1 pair: s - t" in page.inner_text("#detail")


def test_an_audit_has_a_summary_its_weakest_pairs_and_its_disks(audited):
    report, page = audited
    counts = report.to_dict()["counts"]
    said = page.locator("#counts button").all_inner_texts()
    assert [[int(n) for n in re.findall(r"\d+", text)] for text in said] == [
        [one["paths"], one["pairs"]] for one in counts
    ]
    assert page.locator("#weakest button").count() == counts[0]["pairs"]
    page.locator("#counts button").last.click()
    assert page.locator("#services tbody tr").count() == counts[-1]["pairs"]
    disks = divpath.hazards.with_disks(report.network, 40).risks
    assert page.locator("#risks button").count() >= len(disks)
    page.locator("#risks button").last.click()
    assert page.locator("#marks .disk").count() == 1


def test_the_table_sorts_and_shows_every_row(audited):
    report, page = audited
    for _ in range(2):
        page.click("#services th button:has-text('Routes')")
    paths = [text.count("km") for text in page.locator("td:nth-child(3)").all_inner_texts()]
    assert paths == sorted((row["paths"] for row in report.rows), reverse=True)
    page.evaluate("table.rows = 10; listServices()")
    page.click("#more")
    assert page.locator("#services tbody tr").count() == len(report.rows)
    assert page.locator("#more").is_hidden()


def test_the_keyboard_reaches_and_leaves_the_rows_and_the_lists(audited):
    _, page = audited
    page.locator("#services tbody tr").first.focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.get_attribute("tr.chosen", "data-service") == "1"
    page.locator("#risks button").first.focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    assert "chosen" in page.locator("#risks button").nth(1).get_attribute("class")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "filter"


def test_the_keyboard_reaches_the_last_line_of_the_details_in_a_narrow_window(audited):
    _, page = audited
    page.set_viewport_size({"width": 600, "height": 800})
    page.locator("#risks button").first.focus()
    page.keyboard.press("Enter")
    for _ in range(4):  # the filter, the headings, the rows, and then the pane
        page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "detail"
    assert page.locator("#below").is_visible()
    page.keyboard.press("End")
    page.locator("#below").wait_for(state="hidden")
    pane, last = (
        page.locator(part).bounding_box() for part in ("#detail", "#detail > :last-child")
    )
    assert last["y"] + last["height"] <= pane["y"] + pane["height"] + 1 <= 800
    assert (
        page.locator("#detail [tabindex='0']").count()
        == page.locator("#detail p:has(button)").count()
    )


@pytest.mark.parametrize("width", [600, 1300])
def test_new_details_are_shown_from_their_top(audited, width):
    _, page = audited
    page.set_viewport_size({"width": width, "height": 500})
    page.locator("#risks button").first.click()
    assert page.evaluate("detail.scrollTop = 200, detail.scrollTop") > 0
    page.locator("#risks button").nth(1).click()
    assert page.evaluate("detail.scrollTop") == 0


def test_pairs_within_the_clearance_of_a_disk_stand_apart(audited):
    _, page = audited
    assert re.search("radius of 40 km.*clearance is 120 km", page.inner_text("header"))
    said = page.locator("#risks button").evaluate_all(
        "buttons => buttons.map((button) => (button.click(), detail.innerText))"
    )
    assert any("within the clearance" in text for text in said)
    assert set(re.findall(r"would take (\d+) of", " ".join(said))) == {"1"}


def test_the_risks_are_ordered_by_harm(audited):
    _, page = audited
    effects = re.findall(r"· (cuts|hits) (\d+)", page.inner_text("#risks"))
    harms = [(verb == "cuts", int(pairs)) for verb, pairs in effects]
    assert len(set(harms)) > 5
    assert harms == sorted(harms, reverse=True)


def test_the_filter_finds_a_pair_either_way_round_or_says_that_it_found_none(audited):
    _, page = audited
    for words in ("Gdansk to Krakow", "kraków to gdańsk", "Krakow-Gdansk"):
        page.fill("#filter", words)
        assert page.locator("#services td:first-child").all_inner_texts() == ["Gdansk to Krakow"]
    page.fill("#filter", "Berlin to Aachen")
    assert page.inner_text("#found") == "No pair matches “Berlin to Aachen”."


def test_the_filter_finds_umlauts_that_are_spelt_out(opened, tmp_path):
    net = network("Muenchen-Koeln Koeln-Bonn Muenchen-Bonn")
    divpath.studies.audit(net, routes=True).write_html(tmp_path / "report.html")
    page = opened()
    page.fill("#filter", "Köln to München")
    assert page.locator("#services td:first-child").all_inner_texts() == ["Muenchen to Koeln"]


def test_an_assessment_marks_what_can_be_repaired(opened, tmp_path):
    run(["assess", "example:fibre-plan", "--report", str(tmp_path / "report.html")])
    marked = opened().locator("tr:has-text('can be repaired') td:first-child")
    assert marked.all_inner_texts() == ["S02"]


@pytest.mark.parametrize(
    "words", ["assess example:fibre-plan", "audit topohub:sndlib/abilene --disks 300"]
)
def test_a_narrow_window_shows_every_column_and_the_details(opened, tmp_path, words):
    run([*words.split(), "--report", str(tmp_path / "report.html")])
    page = opened()
    page.set_viewport_size({"width": 390, "height": 700})
    page.locator("#services tbody tr").last.click()
    for part in ("#services th:last-child", "#detail h3", "#map", "tr.chosen"):
        box = page.locator(part).bounding_box()
        assert box["x"] + box["width"] <= 390
        assert "th" in part or 0 <= box["y"] < 700
