"""JupyterLab and the HTML report, as real Chromium shows them."""

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from builders import NOTEBOOKS, code, save
from cotejo_report.cli import main
from cotejo_report.execute import code_cells
from cotejo_report.refresh import METADATA
from jupyter_lab import PATIENCE_MS, chromium, chromium_path, jupyter_lab

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not chromium_path(), reason="no browser test ran: install chromium"),
]
LESSON = "00-start.ipynb"
ILLUSTRATED = "01-svm.ipynb"
ALL_DRAWN = "pictures => pictures.every(picture => picture.complete && picture.naturalWidth > 0)"


def stored(name, tag):
    """How many tables or pictures a committed notebook's outputs hold."""
    outputs = (
        out for cell in code_cells(nbformat.read(NOTEBOOKS / name, 4)) for out in cell.outputs
    )
    count = sum(out.get("data", {}).get("text/html", "").count(f"<{tag}") for out in outputs)
    assert count > 0
    return count


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        yield context.new_page()


@pytest.fixture(scope="module")
def course(copy_of_course):
    return copy_of_course()


@pytest.fixture(scope="module")
def server(course, tmp_path_factory):
    with jupyter_lab(course, tmp_path_factory.mktemp("jupyter")) as running:
        yield running


def assert_charts_show(panel, count):
    charts = panel.locator(".jp-OutputArea-output img")
    charts.nth(count - 1).scroll_into_view_if_needed(timeout=60_000)
    assert charts.count() == count
    assert charts.evaluate_all(ALL_DRAWN)


def run_all(page):
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()


def test_an_untrusted_notebook_shows_its_tables_and_charts(server, page):
    panel = server.open(page, ILLUSTRATED, kernel=False)
    assert_charts_show(panel, stored(ILLUSTRATED, "img"))
    cells = "[...jupyterapp.shell.currentWidget.content.model.cells]"
    assert not page.evaluate(f"{cells}.some(cell => cell.outputs?.length && cell.trusted)")
    assert panel.locator(".jp-OutputArea-output table").count() == stored(ILLUSTRATED, "table")


def test_jupyterlabs_own_export_keeps_the_tables_and_charts(server, page):
    address = f"{server.url}nbconvert/html/{ILLUSTRATED}?download=true&token={server.token}"
    response = page.request.get(address, timeout=120_000)
    assert response.ok
    exported = BeautifulSoup(response.text(), "html.parser")
    charts = exported.select(".jp-OutputArea-output img[src^='data:image/svg+xml']")
    assert len(charts) == stored(ILLUSTRATED, "img")
    assert len(exported.select(".jp-OutputArea-output table")) == stored(ILLUSTRATED, "table")


@pytest.mark.kernel
def test_a_lesson_runs_in_jupyterlab(server, course, page):
    notebook = nbformat.read(course / LESSON, 4)
    cells = code_cells(notebook)
    for cell in cells:
        cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, course / "blank.ipynb")
    panel = server.open(page, "blank.ipynb", kernel=True)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.ready")
    assert panel.locator(".jp-OutputArea-output").count() == 0

    run_all(page)
    page.wait_for_function(
        """count => {
            const cells = [...jupyterapp.shell.currentWidget.content.model.cells];
            const failed = cell => cell.outputs?.toJSON().some(out => out.output_type == "error");
            return cells.some(failed) || cells.filter(cell => cell.executionCount).length == count;
        }""",
        arg=len(cells),
        polling=500,
    )

    shown = page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")
    outputs = (out for cell in shown for out in cell.get("outputs", []))
    assert [out for out in outputs if out["output_type"] == "error"] == []
    assert_charts_show(panel, stored(LESSON, "img"))
    assert "accuracy" in " ".join(panel.locator(".jp-OutputArea table").all_text_contents()).lower()


@pytest.mark.kernel
def test_run_all_stops_at_an_error(server, course, page):
    cells = ["let n = 0; n", 'assert!(n > 0, "too small");', 'std::fs::write("reached", "")?; n']
    notebook = nbformat.read(save(course / "stops.ipynb", *map(code, cells)), 4)
    notebook.metadata.update(METADATA)
    nbformat.write(notebook, course / "stops.ipynb")
    panel = server.open(page, "stops.ipynb", kernel=True)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.ready")

    run_all(page)
    expect(panel.locator(".jp-OutputArea").nth(1)).to_contain_text("too small", timeout=PATIENCE_MS)
    prompts = panel.locator(".jp-InputPrompt")
    expect(prompts).to_have_text(["[1]:", "[2]:", "[ ]:"], timeout=PATIENCE_MS)
    assert not (course / "reached").exists()


def test_the_html_report_needs_no_network_and_follows_the_theme(page, tmp_path):
    arguments = [str(NOTEBOOKS / ILLUSTRATED), "--no-run", "--lang", "both", "--out", str(tmp_path)]
    assert main(arguments) == 0
    (report,) = tmp_path.glob("*.html")
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(report.as_uri())
    assert [url for url in requested if not url.startswith("data:")] == [report.as_uri()]
    assert page.locator("img").evaluate_all(ALL_DRAWN)
    formula = page.locator(".display-math svg").first
    assert formula.bounding_box()["height"] > 10
    looks = "e => [getComputedStyle(e).fill, getComputedStyle(document.body).backgroundColor]"
    light = formula.evaluate(looks)
    page.emulate_media(color_scheme="dark")
    assert len({*light, *formula.evaluate(looks)}) == 4
    for width in (1280, 400):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
