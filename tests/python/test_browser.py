"""JupyterLab and the HTML report in Chromium, through the menus and with each dialog's defaults."""

import csv
import gzip
import os
import random
import re
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat import v4
from playwright.sync_api import expect

from builders import CHART, NOTEBOOKS, ROOT, code, pdf_pages, prose, save, words
from builders import page as parsed
from cotejo_report.cli import main
from cotejo_report.execute import code_cells
from cotejo_report.kernel import METADATA
from jupyter_lab import chromium, chromium_path, jupyter_lab
from kernels import wait_for

pytestmark = [
    pytest.mark.browser,
    pytest.mark.kernel,
    pytest.mark.skipif(not chromium_path(), reason="no browser test ran: install chromium"),
]
ILLUSTRATED = "01-svm.ipynb"
ALL_DRAWN = "pictures => pictures.every(picture => picture.complete && picture.naturalWidth > 0)"
EXPORT = ("File", "Save and Export Notebook As")
EXPORTAR = ("Archivo", "Guardar y exportar el cuaderno como")
RUN_ALL = ("Run", "Run All Cells")
EJECUTAR_TODO = ("Ejecutar", "Ejecutar todas las celdas")


def stored_charts(name):
    cells = code_cells(nbformat.read(NOTEBOOKS / name, 4))
    outputs = (out.get("data", {}).get("text/html", "") for cell in cells for out in cell.outputs)
    return sum(output.count("<img") for output in outputs)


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
    folder = copy_of_course()
    shutil.copytree(ROOT / "docs", folder.with_name("docs"))
    return folder


@pytest.fixture(scope="module")
def english(course, tmp_path_factory):
    with jupyter_lab(course, tmp_path_factory.mktemp("jupyter"), "en") as running:
        yield running


@pytest.fixture(scope="module")
def spanish(course, tmp_path_factory):
    with jupyter_lab(course, tmp_path_factory.mktemp("jupyter"), "es") as running:
        yield running


def own_notebook(path, *cells):
    notebook = nbformat.read(save(path, *cells), 4)
    notebook.metadata.update(METADATA)
    nbformat.write(notebook, path)
    return path.name


def test_an_untrusted_lesson_opens_unmodified_with_its_tables_and_charts(english, page):
    screen = english.open(page, ILLUSTRATED)
    assert screen.cell("lesson::dots").locator("img").evaluate("it => it.naturalWidth > 0")
    expect(screen.cell("Labels::index").locator(".jp-OutputArea table")).to_be_visible()
    assert page.locator("[title^='Notebook not trusted']").count() == 1
    assert page.locator(".lm-TabBar-tab.jp-mod-dirty").count() == 0


def test_a_notebook_in_one_language_opens_unmodified_too(english, course, page):
    english.open(page, own_notebook(course / "plain.ipynb", prose("Mine"), code("1")))
    expect(page.locator(".jp-RenderedMarkdown")).to_have_text("Mine")
    assert page.locator(".lm-TabBar-tab.jp-mod-dirty").count() == 0


def test_a_lesson_is_run_and_exported_from_the_menus(
    spanish, course, page, tmp_path, has_real_data
):
    notebook = nbformat.read(course / ILLUSTRATED, 4)
    for cell in code_cells(notebook):
        cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, course / "práctica #1.ipynb")
    screen = spanish.open(page, "práctica #1.ipynb")
    screen.run_all(*EJECUTAR_TODO)

    def export(label):
        return screen.download(tmp_path, lambda: screen.menu(*EXPORTAR, label))

    path = export("HTML")
    html = parsed(path)
    assert path.name == "práctica #1.html"
    assert len(html.select("figure img[src^='data:image/svg']")) == stored_charts(ILLUSTRATED)
    assert len(html.select(".math svg, .display-math svg")) > 30
    assert not html.select("script, details, .cotejo-error")
    for report in (path, export("PDF")):
        text = words(report)
        for kept in ("Máquinas de vectores", "Figura 1.", "Tabla 1.", "let next_w", "Todavía no"):
            assert kept in text
        for gone in ("Exercise", "0.4 * 0.25", "check!", "<td", "sin ejecutar"):
            assert gone not in text
        assert ("usa datos simulados" in text) != has_real_data
    assert "let next_w" not in words(export("PDF sin código"))
    with zipfile.ZipFile(export("Markdown sin código")) as archive:
        pictures = re.findall(r"\]\(\./(.+?\.svg)\)", archive.read("práctica #1.md").decode())
        assert sorted([*pictures, "práctica #1.md"]) == sorted(archive.namelist())
    if not has_real_data:
        pytest.skip("the exported lesson was not checked on the real data: set COTEJO_DATA")


def test_every_entry_of_the_export_menu_works_and_a_failure_is_a_message(
    english, course, page, tmp_path
):
    failed = v4.new_output("error", ename="Error", evalue="", traceback=["no such column"])
    cells = [v4.new_raw_cell("title: Mine"), code("let shown = 1;", failed)]
    screen = english.open(page, own_notebook(course / "mine.ipynb", *cells))
    screen.menu(*EXPORT)
    entries = screen.entries()
    assert len(entries) == 6
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    for entry in entries:
        text = words(screen.download(tmp_path, lambda entry=entry: screen.menu(*EXPORT, entry)))
        assert ("let shown" in text) != entry.endswith("without code")
        assert re.search("Mine.*ended in an error.*no such column", text)
    screen.edit(screen.cell("title: Mine"), "Mine", "Mine\ncourse: 100%: <b>sure</b>")
    screen.menu(*EXPORT, "PDF")
    expect(page.locator(".jp-Dialog")).to_contain_text("line 2 of the cover's cell is not valid")
    expect(page.locator(".jp-Dialog")).to_contain_text("2 | course: 100%: <b>sure</b>")


def test_a_check_judges_the_answer_on_screen_and_stays_folded(spanish, page):
    screen = spanish.open(page, ILLUSTRATED)
    screen.run_all(*EJECUTAR_TODO)
    answer = screen.cell("let next_w")
    check = screen.cell_after(answer)
    expect(screen.run(check)).to_contain_text("✗ Todavía no")
    typed = "let next_w = 0.25;"
    for wrong in ("let next_w = 0,41;", "let next_w = 0.3;", "// No sé.", " "):
        screen.edit(answer, typed, "let next_w = 0.44;")
        expect(screen.run(check)).to_contain_text("✓ Correcto")
        # The edited cell is not run.
        screen.edit(answer, "let next_w = 0.44;", typed := wrong)
        expect(screen.run(check)).to_contain_text("✗ Todavía no")
    assert "check!" not in check.inner_text()
    solution = screen.cell_after(check)
    assert solution.inner_text().strip() == "Solución"
    solution.locator("summary").click()
    expect(solution.locator("pre")).to_be_visible()


def test_a_merge_and_a_note_survive_save_as_and_a_change_of_language(
    spanish, english, course, page
):
    pairs = [prose("One", "en"), prose("Uno", "es"), prose("Two", "en"), prose("Dos", "es")]
    screen = spanish.open(page, own_notebook(course / "pairs.ipynb", *pairs))
    screen.cell("Uno").locator("p").click()
    screen.menu("Editar", "Unir con la celda de abajo")
    screen.edit(screen.cell("Dos"), "Dos", "Dos, y mi nota")
    screen.menu("Archivo", "Guardar como…")
    page.locator(".jp-Dialog input").fill("copia.ipynb")
    screen.accept_dialog()
    wait_for((course / "copia.ipynb").exists)
    english.open(page.context.new_page(), "copia.ipynb")
    shown = page.context.pages[-1].locator(".jp-Notebook .jp-RenderedMarkdown")
    expect(shown).to_have_text(["One", "Two", "Uno Dos, y mi nota"])


def write_members(path, rows, *, with_target):
    draw = random.Random(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        lines = csv.writer(file)
        lines.writerow(["id", "visits", "plan", *["left"] * with_target])
        for row in range(rows):
            visits = draw.gauss(8, 3)
            label = "yes" if visits + draw.gauss(0, 2) < 6 else "no"
            lines.writerow(
                [f"{row:05}", round(visits, 1), draw.choice("AB"), *[label] * with_target]
            )
    return path


def test_a_file_is_uploaded_modelled_and_scored_in_the_browser(english, course, page, tmp_path):
    screen = english.open(page, "07-your-own-data.ipynb")
    screen.upload(write_members(tmp_path / "my members.csv", 600, with_target=True))
    screen.upload(write_members(tmp_path / "new.csv", 40, with_target=False))
    (tmp_path / "logo.svg").write_text(CHART)
    screen.upload(tmp_path / "logo.svg")
    screen.edit(screen.cell("let target"), '""', '"my members.csv"')
    screen.edit(screen.cell("let target"), '"quality"', '"left"')
    screen.run_all(*RUN_ALL)
    link = screen.cell("save_report").get_by_role("link", name="results/run-1/report.html")
    assert "left" in words(screen.download(tmp_path, link.click))

    screen.edit(screen.cell("institute:"), 'author: [""]', 'author: ["One", "Two"]')
    screen.edit(screen.cell("institute:"), 'logo: ""', 'logo: "logo.svg"')
    report = screen.download(tmp_path, lambda: screen.menu(*EXPORT, "PDF"))
    assert "Prediction report One Two" in pdf_pages(report)[0]
    assert re.search("my members.csv: 600 rows.*Verdict.*SHA-256", words(report))
    assert not re.search("(?i)wine|upload|run all|load\\(", words(report))

    screen.menu("Kernel", "Restart Kernel…")
    screen.accept_dialog()
    page.wait_for_timeout(500)
    screen.wait_until_idle()
    scoring = screen.cell("let new_path")
    screen.edit(scoring, 'new_path = ""', 'new_path = "new.csv"')
    first = screen.download(tmp_path, screen.run(scoring).get_by_role("link").click)
    before = (course / "results" / first.name).read_bytes()
    screen.edit(scoring, "vec![]", 'vec!["id"]')
    screen.edit(scoring, 'model_path = ""', 'model_path = "results/run-1/model.json"')
    second = screen.download(tmp_path, screen.run(scoring).get_by_role("link").click)
    assert (first.name, second.name) == ("predictions-1.csv", "predictions-2.csv")
    assert (course / "results" / first.name).read_bytes() == before == first.read_bytes()
    rows = [*csv.DictReader(second.read_text(encoding="utf-8-sig").splitlines())]
    assert [row["id"] for row in rows] == [f"{row:05}" for row in range(40)]
    assert {row["prediction"] for row in rows} == {"yes", "no"}
    assert [folder.name for folder in course.glob("results/run-*")] == ["run-1"]


def test_the_project_template_goes_from_an_upload_to_a_spanish_pdf(spanish, page, tmp_path):
    public = Path(os.environ.get("COTEJO_DATA", ""), "suite/german_credit.csv.gz")
    upload = tmp_path / "créditos.csv"
    if public.exists():
        upload.write_bytes(gzip.decompress(public.read_bytes()))
    else:
        upload.write_text(
            write_members(upload, 1000, with_target=True).read_text().replace("left", "y")
        )
    screen = spanish.open(page, "11-project.ipynb")
    screen.upload(upload)
    screen.edit(screen.cell("institute:"), 'author: [""]', 'author: ["Equipo 3"]')
    screen.edit(screen.cell("let target"), '""', '"créditos.csv"')
    screen.edit(screen.cell("let target"), '"quality"', '"y"')
    screen.run_all(*EJECUTAR_TODO)
    report = screen.download(tmp_path, lambda: screen.menu(*EXPORTAR, "PDF"))
    assert "Comparación de cuatro modelos Equipo 3" in pdf_pages(report)[0]
    text = words(report).rpartition("Apéndice: el código")[0]
    parts = "créditos.csv: 1000 filas.*V de Cramér.*Medias de 10 corridas.*línea base.*Nadeau, C. y"
    assert re.search(parts, text)
    assert text.count("corridas con particiones nuevas") == 4
    assert not re.search("(?i)wine|✎|Sube tu|terminó con un error|\\bthe (rows|model)\\b", text)
    if not public.exists():
        assert os.environ.get("COTEJO_REQUIRE_DATA") != "1"
        pytest.skip("the template was not checked on a public table: set COTEJO_DATA")


def test_a_slider_in_a_new_notebook_is_dragged_and_the_report_shows_its_default(
    english, course, page, tmp_path
):
    source = 'let side = slider("side", 1..=9, 2);\nformat!("area {}", side * side)'
    screen = english.open(page, own_notebook(course / "slide.ipynb", code(source)))
    output = screen.run(screen.cell("let side"))
    expect(output).to_contain_text("area 4")
    output.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(1250, output.locator(".noUi-handle").bounding_box()["y"], steps=5)
    page.mouse.up()
    expect(output).to_contain_text("area 81")
    text = words(screen.download(tmp_path, lambda: screen.menu(*EXPORT, "HTML without code")))
    assert "side = 2" in text
    assert ("area 4" in text, "area 81" in text) == (True, False)
    saved = (course / "slide.ipynb").read_text()
    assert ("area 81" in saved, "model_id" in saved) == (True, False)


def test_run_all_stops_at_an_error(english, course, page):
    cells = ["let n = 0; n", 'assert!(n > 0, "too small");', 'std::fs::write("reached", "")?; n']
    english.open(page, own_notebook(course / "stops.ipynb", *map(code, cells))).menu(*RUN_ALL)
    expect(page.locator(".jp-OutputArea").nth(1)).to_contain_text("too small")
    expect(page.locator(".jp-InputPrompt")).to_have_text(["[1]:", "[2]:", "[ ]:"])
    assert not (course / "reached").exists()


def test_the_file_and_run_menus_are_spanish_and_help_leads_to_the_manual(spanish, english, page):
    labels = []
    for server, names in ((english, ("File", "Run")), (spanish, ("Archivo", "Ejecutar"))):
        screen = server.open(page, "00-start.ipynb")
        labels.append(" ".join(label for name in names for label in screen.every_entry(name)))
    in_english, in_spanish = (set(re.findall(r"\w{2,}", text.lower())) for text in labels)
    names = {"html", "kernel", "markdown", "pdf", "terminal", "url"}
    assert in_english & in_spanish == names
    with page.expect_popup() as popup:
        screen.menu("Ayuda", "Manual de Cotejo (en inglés)")
    manual = popup.value
    manual.get_by_role("navigation").get_by_role("link", name="Reports").click()
    expect(manual.locator("h1")).to_have_text("Reports")
    assert manual.request.get(f"{spanish.url}cotejo/manual/..%2Fdocs%2Fapi.md").status == 404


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


@pytest.mark.parametrize(
    ("notebook", "parts"),
    [
        ("07-your-own-data.ipynb", "Verdict.*in RMSE.*90% interval.*One prediction, explained"),
        ("11-project.ipynb", "flats.csv: 400 rows.*Means of 10 runs.*RMSE.*Fastest model"),
    ],
)
def test_a_column_of_prices_needs_no_other_change(english, course, page, tmp_path, notebook, parts):
    # Other tests share the course's folder.
    copy = course / f"rents-{notebook}"
    copy.write_bytes((NOTEBOOKS / notebook).read_bytes())
    draw, flats = random.Random(1), tmp_path / f"{notebook[:2]}-flats.csv"
    with flats.open("w", newline="") as file:
        lines = csv.writer(file)
        lines.writerow(["area", "district", "rent"])
        for _ in range(400):
            area, district = draw.randint(25, 140), draw.randrange(4)
            rent = area * (9 + 2 * district) * draw.lognormvariate(0, 0.1)
            lines.writerow([area, "NESW"[district], f"${rent:,.2f}"])
    screen = english.open(page, copy.name)
    screen.upload(flats)
    screen.edit(screen.cell("let target"), '""', f'"{flats.name}"')
    screen.edit(screen.cell("let target"), '"quality"', '"rent"')
    screen.run_all(*RUN_ALL)
    text = words(screen.download(tmp_path, lambda: screen.menu(*EXPORT, "PDF")))
    assert re.search(parts, text), text
    assert not re.search("NaN|needs classes", text)
