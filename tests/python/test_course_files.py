"""The notebooks as they are committed. Nothing here runs them."""

import json
import re
import statistics
from itertools import pairwise

import pytest

from builders import LESSONS, NOTEBOOKS, prose, readable
from cotejo_report.authorship import bilingual_text, lesson_text
from cotejo_report.cells import cell_lang
from cotejo_report.document import Options, compose
from cotejo_report.execute import code_cells
from cotejo_report.export import undrawn_formulas
from cotejo_report.files import find_notebook, read_notebook
from cotejo_report.markup import HEADINGS, from_markdown

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
LOCAL_PATH = re.compile(r"(?<![\w.:/-])/(home|root|tmp|work|Users|var|opt|mnt)/|\b[A-Z]:\\\\\w")


def outline(cell):
    return [heading.name for heading in from_markdown(cell.source, NOTEBOOKS).find_all(HEADINGS)]


def unpaired(cells):
    """Why the Markdown cells are not pairs of an `en` cell and then its `es` translation."""
    problems = []
    for before, after in pairwise([prose(""), *cells, prose("")]):
        if cell_lang(before) == "en" and cell_lang(after) != "es":
            problems.append(f"no es partner: {before.source[:60]}")
        elif cell_lang(before) != "en" and cell_lang(after) == "es":
            problems.append(f"no en partner: {after.source[:60]}")
        elif cell_lang(before) == "en" and outline(before) != outline(after):
            problems.append(f"different headings: {before.source[:60]}")
    return problems


@pytest.mark.parametrize(
    ("cells", "problems"),
    [
        ([prose("# A", "en"), prose("# B", "es"), prose("$x$")], []),
        ([prose("A", "en")], ["no es partner: A"]),
        ([prose("A", "en"), prose("B", "en"), prose("C", "es")], ["no es partner: A"]),
        ([prose("A"), prose("B", "es")], ["no en partner: B"]),
        ([prose("# A", "en"), prose("B", "es")], ["different headings: # A"]),
    ],
)
def test_a_missing_partner_is_noticed(cells, problems):
    assert unpaired(cells) == problems


def test_the_course_is_numbered_in_reading_order():
    for lesson, following in pairwise(LESSONS):
        assert f"({following.name})" in read_notebook(lesson).cells[-1].source


def test_released_lessons_keep_their_numbers(monkeypatch):
    monkeypatch.setenv("COTEJO_NOTEBOOKS", str(NOTEBOOKS))
    names = ["start", "svm", "tree", "logistic", "mlp", "comparison", "is-the-winner-real"]
    for number, name in enumerate([*names, "your-own-data", "spark"]):
        for asked in (f"{number:02}", name, f"{number:02}-{name}"):
            assert find_notebook(asked).name == f"{number:02}-{name}.ipynb"


def test_cells_hold_ideas_and_not_titles():
    cells = [cell.source for path in LESSONS for cell in code_cells(read_notebook(path))]
    assert sum(cell.count("text!") for cell in cells) <= 40
    assert statistics.median(len(cell.splitlines()) for cell in cells) < 12


@each_lesson
def test_every_explanation_is_in_both_languages(path):
    cells = read_notebook(path).cells
    assert unpaired(cells) == []
    assert [(cell_lang(cell), cell.source[:2]) for cell in cells[:2]] == [
        ("en", "# "),
        ("es", "# "),
    ]


@each_lesson
def test_all_its_text_is_recorded_as_the_lessons_own(path):
    notebook = read_notebook(path)
    assert notebook.metadata.cotejo.lesson_text
    assert lesson_text(notebook) == bilingual_text(notebook), "run cotejo_report.refresh on it"


@each_lesson
def test_outputs_are_stored_from_one_clean_run(path):
    notebook = read_notebook(path)
    cells = code_cells(notebook)
    assert notebook.metadata.kernelspec.name == "cotejo"
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not any("execution" in cell.metadata for cell in cells)
    outputs = [output for cell in cells for output in cell.outputs]
    assert not [out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"]


@each_lesson
def test_stored_outputs_come_from_real_data_and_name_no_machine(path):
    notebook = read_notebook(path)
    document = compose(notebook, path, Options(code="none"))
    assert any(tree.find("table") for tree in document.trees())
    assert not document.is_simulated()
    everything = re.sub(r"base64,[\w+/=]+", "", json.dumps(notebook)) + readable(document)
    assert LOCAL_PATH.search(everything) is None


@each_lesson
def test_formulas_can_be_drawn_and_pictures_are_described(path):
    document = compose(read_notebook(path), path, Options())
    assert undrawn_formulas(document) == []
    assert all(picture.get("alt") for tree in document.trees() for picture in tree.select("img"))


@each_lesson
def test_no_table_or_chart_fell_back_to_plain_text(path):
    """evcxr prints a value's Debug form when the cell's last expression moves a variable."""
    outputs = [out for cell in code_cells(read_notebook(path)) for out in cell.outputs]
    plain = [out.data["text/plain"] for out in outputs if [*out.get("data", [])] == ["text/plain"]]
    assert [text for text in plain if re.search(r"^\[[A-ZÁ]\w* .*\]$|-{5}|─{5}", text, re.M)] == []
