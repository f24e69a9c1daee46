"""The manual's site, opened as a file in a browser."""

import shutil

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow

PAGE = r"""# Cuts

A quagga knows that $\texttt{path\_is\_cut}$ holds if $a_1 + a_2 + TERMS \geq 1$:

$$ b_1 + b_2 + TERMS \geq 1 $$
""".replace("TERMS", " + ".join(["x_{i,j}"] * 30))


def test_the_site_searches_and_fits_a_narrow_window(browser, tmp_path):
    pytest.importorskip("material")
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    (pages := tmp_path / "pages").mkdir()
    (pages / "README.md").write_text(PAGE)
    shutil.copy(ROOT / "manual" / "manual.css", pages)
    folders = {"docs_dir": str(pages), "site_dir": str(tmp_path / "site")}
    config = str(ROOT / "manual" / "mkdocs.yml")
    build(load_config(config, nav=["README.md"], plugins=["search"], **folders))

    page = browser.new_page()
    page.goto((tmp_path / "site" / "index.html").as_uri())
    assert "path_is_cut" in page.text_content("math")
    page.click(".md-search__input")
    page.keyboard.type("quagga")
    assert "Cuts" in page.inner_text(".md-search-result__link")
    page.keyboard.press("Escape")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 390")
    page.close()
