"""The report, in a browser."""

import shutil
from itertools import combinations

import pytest

import divpath
from divpath.cli import run
from tests.support import network

ODD = "</script><img src=x onerror=alert(1)>{style}東京"


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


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
