"""The built site in a browser. Run `make test-site`, which needs Chromium or Chrome."""

import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
import yaml
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build/html"
PHONE = {"width": 375, "height": 700}
RAW_MARKUP = r"/\$|\\(frac|tag|begin|\()|\*\*\w|\]\(|```|:(class|func|mod):|\{(class|func|mod)\}/"

# The article's text, apart from code and typeset mathematics.
PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll('pre, code, mjx-container, style, .sig').forEach(e => e.remove());
    return copy.textContent;
}"""


def files(entry):
    if isinstance(entry, list):
        return [name for item in entry for name in files(item)]
    own = [entry[key] for key in ("root", "file") if key in entry]
    return own + files([entry.get(key, []) for key in ("parts", "chapters", "sections")])


PAGES = files(yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8")))
WITH_SLIDERS = [
    f"book/{path.stem}"
    for path in sorted(ROOT.glob("book/*.ipynb"))
    if "<Explorer of" in path.read_text("utf-8")
]


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def origin():
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def visit(browser, origin):
    """Open a page. A request to another host is blocked, and with a missing file fails the test."""
    page, faults = browser.new_page(viewport={"width": 1300, "height": 900}), []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(origin), refuse)
    page.on("response", lambda response: response.status >= 400 and faults.append(response.url))

    def go(name):
        page.goto(f"{origin}/{name}.html")
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield go
    page.close()
    assert not faults


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(visit, origin, name):
    page = visit(name)
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    article = page.locator("article.bd-article")
    # MathJax marks bad syntax as an error, and shows an unknown command in red.
    assert article.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert page.evaluate(f"text => text.match({RAW_MARKUP})", article.evaluate(PROSE)) is None

    images = article.locator("img").evaluate_all("all => all.map(i => [i.alt, i.naturalWidth])")
    assert all(len(alt.split()) > 5 and width > 0 for alt, width in images)

    for link in set(page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")):
        if link.startswith(origin):
            parts = urlsplit(link)
            target = SITE / unquote(parts.path[1:])
            assert target.is_file(), link
            if parts.fragment:
                assert f'id="{unquote(parts.fragment)}"' in target.read_text("utf-8"), link

    page.set_viewport_size(PHONE)
    page.wait_for_function(
        f"document.documentElement.scrollWidth <= {PHONE['width']}", timeout=3000
    )
    # A formula that is too wide scrolls by itself, from its beginning.
    starts = "all => all.map(m => m.querySelector('mjx-c').getBoundingClientRect().left)"
    assert min(article.locator("mjx-container[display]").evaluate_all(starts), default=0) >= 0


def test_the_search_finds_a_chapter(visit):
    page = visit("search")
    page.locator("input[name=q]:visible").first.fill("Poisson summation")
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text="The trapezoidal rule and").first.click()
    expect(page.locator("article h1")).to_contain_text("9. The trapezoidal rule")


def test_the_phone_menu_leads_to_a_chapter(visit):
    page = visit("book/01_two_samples")
    page.set_viewport_size(PHONE)
    link = page.locator(".bd-sidebar-primary a", has_text="4. Residues")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("4. Residues")


def test_a_solution_is_folded_until_it_is_asked_for(visit):
    solution = visit("book/01_two_samples").locator("article details:not([class])").first
    expect(solution.locator("p").first).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("p").first).to_be_visible()


def test_there_are_six_explorers():
    assert len(WITH_SLIDERS) >= 6


@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_every_slider_changes_its_picture_and_its_label(visit, name):
    explorer = visit(name).locator(".explorer")
    picture = explorer.locator("img:visible")
    for label in explorer.locator("label").all():
        before = picture.get_attribute("src"), label.inner_text()
        label.locator("input").press("End")
        assert picture.get_attribute("src") != before[0]
        assert label.inner_text() != before[1]
    assert picture.get_attribute("src") == explorer.locator("img").last.get_attribute("src")


def test_figures_keep_a_light_ground_in_the_dark_theme(visit):
    page = visit("book/02_convolution")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    corner = """image => {
        const pen = document.createElement('canvas').getContext('2d');
        pen.drawImage(image, 0, 0);
        return [...pen.getImageData(0, 0, 1, 1).data];
    }"""
    corners = [image.evaluate(corner) for image in page.locator("article img:visible").all()]
    assert len(corners) >= 6
    assert all(pixel == [255] * 4 for pixel in corners)
