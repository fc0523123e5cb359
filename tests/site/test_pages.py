"""The book that `make book` built, read in Chromium with the network cut off."""

import os
import re
import shutil
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import expect, sync_playwright

from tba.book import paper
from tba.site import sources

pytestmark = pytest.mark.site

BUILD = sources.ROOT / "_build"
PAGES = sources.pages(sources.ROOT)
PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, script, style, mjx-container").forEach(e => e.remove());
    return article.textContent;
}"""
PLOT = "[...Bokeh.index.all_views()].find(view => view.model.name === 'energies')"


@pytest.fixture(scope="module")
def browser():
    assert (BUILD / "html").is_dir(), "Run `make book` first."
    names = os.environ.get("CHROMIUM", ""), "google-chrome", "chromium", "chromium-browser"
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or set CHROMIUM to a browser's path."
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def visit(browser):
    """Open a page. The test fails if it asks for anything outside the site, or logs an error."""
    context, problems = browser.new_context(offline=True), []

    def watch(route):
        if route.request.url.startswith((BUILD / "html").as_uri()):
            route.continue_()
        else:
            problems.append(route.request.url)
            route.abort()

    def open_page(name, width=1300):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 1500})
        page.on("requestfailed", lambda request: problems.append(request.url))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.goto((BUILD / "html" / "book" / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    context.route("**/*", watch)
    yield open_page
    context.close()
    # Jupyter Book's own template declares this constant twice.
    assert [problem for problem in problems if "THEBE_JS_URL" not in problem] == []


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]*)"', path.read_text(encoding="utf-8")))


@pytest.mark.parametrize("source", PAGES, ids=lambda page: page.stem)
def test_a_page_is_whole(visit, source):
    page = visit(source.stem, width=390)
    assert not re.search(r"\$|\\[a-zA-Z(\[]", page.evaluate(PROSE))
    assert page.locator("mjx-merror, mjx-mtext[style*='red'], .output.stderr").count() == 0
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt.length > 20)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    for url in map(urlparse, page.evaluate("[...document.links].map(link => link.href)")):
        if url.scheme == "file":
            target = Path(unquote(url.path))
            assert target.is_file(), url
            assert not url.fragment or unquote(url.fragment) in anchors(target), url
    for item in page.locator("article figure, .tba-table").all():
        assert item.locator("a[href$='.csv']").count() == 1
    assert page.locator("article a[href$='.ipynb']").count() == (source.suffix == ".ipynb")


@pytest.mark.parametrize("source", PAGES, ids=lambda page: page.stem)
def test_no_equation_is_cut_off_on_a_desktop(visit, source):
    maths = visit(source.stem).locator("article div.math")
    cut = "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
    assert maths.evaluate_all(cut) == []


@pytest.mark.parametrize(("name", "plot"), [("explorer", ".text_html"), ("index", "figure img")])
def test_inverted_plots_have_no_light_card_in_the_dark_theme(visit, name, plot):
    page = visit(name)
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(page.locator(plot)).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_the_index_accounts_for_everything(visit):
    rows = visit("equations").locator(".tba-index tbody tr").all()
    for row, entry in zip(rows, paper.INDEX.values(), strict=True):
        assert row.locator(".tba-standing").inner_text() == entry["standing"]
        assert re.search("#(eq|figure|table)-", row.locator("a.tba-item").get_attribute("href"))
        has_results = row.locator("a.tba-result").count() > 0
        assert has_results == (entry["standing"] in ("checked", "corrected"))


def test_the_papers_figures_and_tables_are_files():
    names = [f"figures/figure-{n}.{s}" for n in range(1, 9) for s in ("svg", "pdf", "csv")]
    names += [f"tables/table-{n}.{s}" for n in (1, 2, 3) for s in ("csv", "tex")]
    assert all((BUILD / name).stat().st_size > 40 for name in names)


def test_the_explorer_responds(visit):
    assert (BUILD / "html/book/explorer.html").stat().st_size < 5e6
    page = visit("explorer")
    readout = page.locator(".explorer-readout")
    for sector, count in ("(1,1)", 169), ("(2,1)", 68), ("(3,1)", 49):
        page.select_option("[name=sector]", sector)
        expect(readout).to_contain_text(f"{count} levels shown")
    page.select_option("[name=m1]", "2")
    expect(readout).to_contain_text("30 levels shown")

    def point(mR, energy):
        page.wait_for_timeout(300)
        return page.evaluate(
            f"""() => {{ const view = {PLOT}, box = view.el.getBoundingClientRect();
            const {{x_scale, y_scale}} = view.frame;
            return [box.x + x_scale.compute({mR}), box.y + y_scale.compute({energy})]; }}"""
        )

    zeros = f"{PLOT}.model.document.get_model_by_name('zeroDots').data.y"
    before = page.evaluate(zeros)
    page.mouse.move(*point(1e-3, 2.47))
    expect(page.get_by_text("(1,0|0), n = 1")).to_be_visible()
    page.mouse.click(*point(1e-3, 2.47))
    expect(readout).to_contain_text("Level (1,0|0)")
    clicked = page.evaluate(zeros)
    page.locator("[name=mR]").fill("0")
    assert len(clicked) == 3 and before != clicked != page.evaluate(zeros)

    page.mouse.move(*point(0.1, 6))
    page.mouse.down()
    page.mouse.move(*point(10, 2), steps=5)
    page.mouse.up()
    page.wait_for_function(f"{PLOT}.model.x_range.end < 20")
    page.click("[name=reset]")
    page.wait_for_function(f"{PLOT}.model.x_range.end > 500")
