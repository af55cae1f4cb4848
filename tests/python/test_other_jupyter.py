"""Notebook 7 and nbconvert from an environment that is not Cotejo's, on the registered kernel."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pytest
from nbformat import v4
from playwright.sync_api import expect

from builders import NOTEBOOKS, ROOT, words
from cotejo_report.cells import has_tag
from jupyter_lab import PATIENCE_MS, Screen, chromium, chromium_path, served
from kernels import PATIENCE

OTHER = Path(os.environ.get("COTEJO_TEST_JUPYTER", ""), "bin")
pytestmark = [
    pytest.mark.browser,
    pytest.mark.kernel,
    pytest.mark.skipif(not chromium_path(), reason="no browser test ran: install chromium"),
    pytest.mark.skipif(
        not os.environ.get("COTEJO_TEST_JUPYTER"),
        reason="no other Jupyter was tried: set COTEJO_TEST_JUPYTER, as .ci/run does",
    ),
]
LESSON = "01-svm.ipynb"
SOLUTION = "0.4 * 0.25"


@pytest.fixture(scope="module")
def env(cargo_lab, tmp_path_factory):
    """That of a user who registered the kernel in Spanish, and has no Rust on the PATH."""
    home = tmp_path_factory.mktemp("home")
    data = {"JUPYTER_DATA_DIR": str(home / ".local/share/jupyter")}
    assert cargo_lab("register", "--lang", "es", **data).returncode == 0
    yield {"HOME": str(home), "PATH": str(OTHER), "COTEJO_WARM_UP": "0"}
    assert cargo_lab("register", "--remove", **data).returncode == 0


def pip(*arguments):
    subprocess.run([OTHER / "python", "-I", "-m", "pip", "--quiet", *arguments], check=True)


@pytest.fixture
def without_our_package():
    pip("uninstall", "--yes", "cotejo-jupyter")


@pytest.fixture
def with_our_package():
    pip("install", "--no-index", "--no-build-isolation", ROOT / "lab")


class NotebookScreen(Screen):
    def wait_until_idle(self):
        expect(self.page.locator(".jp-NotebookKernelStatus-fade")).to_have_text("")


@contextmanager
def notebook_7(env, folder, scratch):
    program = [OTHER / "jupyter", "notebook", "--allow-root", "--ip=127.0.0.1"]
    with served(program, env, folder, scratch) as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        page.goto(f"{server.url}notebooks/{LESSON}?token={server.token}")
        screen = NotebookScreen(page)
        screen.wait_until_idle()
        yield server, screen


def nbconvert(env, folder, *arguments):
    command = [OTHER / "jupyter", "nbconvert", *arguments]
    subprocess.run(command, cwd=folder, env=env, check=True, timeout=PATIENCE)


def test_every_lesson_keeps_its_solutions_closed_and_its_checks_collapsed():
    cells = [cell for path in NOTEBOOKS.glob("*.ipynb") for cell in nbformat.read(path, 4).cells]
    solutions = [cell for cell in cells if has_tag(cell, "solution")]
    assert solutions
    for cell in solutions:
        assert cell.cell_type == "markdown"
        assert cell.source.startswith("<details><summary>")
        assert cell.source.rstrip().endswith("</details>")
    assert all(cell.metadata.jupyter.source_hidden for cell in cells if has_tag(cell, "check"))


def test_plain_notebook_7_runs_a_lesson_and_shows_no_solution(
    env, without_our_package, copy_of_course, tmp_path
):
    with notebook_7(env, copy_of_course(), tmp_path) as (_, screen):
        for title in ("Support vector machines", "Máquinas de vectores de soporte"):
            expect(screen.cell(title)).to_be_visible()
        screen.run(screen.cell("use cotejo::prelude"))
        expect(screen.run(screen.cell("lesson::dots")).locator("img")).to_be_visible()
        answer = screen.cell("let next_w = 0.25;")
        check = screen.cell_after(answer)
        screen.edit(answer, "0.25", "0.44")
        screen.run(answer)
        screen.page.keyboard.press("Shift+Enter")
        expect(check).to_contain_text("✓")
        assert "check!" not in check.inner_text()
        solution = screen.cell_after(check)
        expect(solution).to_have_text("Solution / Solución", use_inner_text=True)
        assert SOLUTION in solution.text_content()


def test_plain_nbconvert_executes_a_lesson(env, without_our_package, copy_of_course):
    folder = copy_of_course()
    nbconvert(env, folder, "--to=notebook", "--clear-output", "00-start.ipynb")
    nbconvert(env, folder, "--to=notebook", "--execute", "--output=ran.ipynb", "00-start.ipynb")
    cells = nbformat.read(folder / "ran.ipynb", 4).cells
    shown = "".join(
        out.get("data", {}).get("text/html", "")
        for cell in cells
        for out in cell.get("outputs", [])
    )
    assert all(part in shown for part in ("<table", "<img", "Todavía no"))
    assert "Not yet" not in shown


def test_our_package_adds_one_language_and_reports_and_leaves_python_alone(
    env, with_our_package, copy_of_course, tmp_path
):
    folder = copy_of_course()
    with notebook_7(env, folder, tmp_path) as (server, screen):
        expect(screen.cell("Máquinas de vectores de soporte")).to_be_visible()
        assert "Support vector machines" not in screen.page.content()
        screen.run(screen.cell("use cotejo::prelude"))
        screen.run(screen.cell("lesson::dots"))
        expect(screen.run(screen.cell('slider("reg"')).locator(".slider")).to_be_visible()
        answer = screen.cell("let next_w = 0.25;")
        screen.edit(answer, "0.25", "0.44")
        expect(screen.run(screen.cell_after(answer))).to_contain_text("✓")
        menu = ("File", "Save and Export Notebook As", "Cotejo_pdf")
        text = words(screen.download(tmp_path, lambda: screen.menu(*menu)))
        assert "let next_w = 0.44" in text
        assert "Figura 1." in text
        assert SOLUTION not in text
        assert "Support vector machines" in (folder / LESSON).read_text()

        def ask(route, **options):
            return screen.page.request.fetch(f"{server.url}{route}?token={server.token}", **options)

        assert "In JupyterLab" in ask("cotejo/manual/").text()
        view = {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}}
        widget = v4.new_output("display_data", view)
        kernelspec = {"name": "python3", "display_name": "Python", "language": "python"}
        theirs = v4.new_notebook(metadata={"kernelspec": kernelspec})
        theirs.cells = [v4.new_code_cell("slider", outputs=[widget])]
        ask("api/contents/theirs.ipynb", method="PUT", data={"type": "notebook", "content": theirs})
    assert nbformat.read(folder / "theirs.ipynb", 4).cells[0].outputs == [widget]
    nbconvert(env, folder, "--to=html", "theirs.ipynb")
    assert "jp-Notebook" in (folder / "theirs.html").read_text()
    nbconvert(env, folder, "--to=cotejo_html_no_code", LESSON)
    assert "Tabla 1." in words(folder / "01-svm.html")
