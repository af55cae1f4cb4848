"""Every exercise of every lesson: its shape, and its check on the real kernel."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from builders import LESSONS
from cotejo_report.execute import code_cells
from cotejo_report.files import read_notebook
from kernels import notebook

PARTS = ["exercise", "check", "solution"]


def part(cell):
    return next((tag for tag in cell.metadata.get("tags", []) if tag in PARTS), None)


def parts(path):
    return [cell for cell in code_cells(read_notebook(path)) if part(cell)]


WITH_EXERCISES = [path for path in LESSONS if parts(path)]
each_lesson = pytest.mark.parametrize("path", WITH_EXERCISES, ids=lambda path: path.stem)


def test_the_course_has_thirty_exercises():
    assert sum(len(parts(path)) for path in LESSONS) >= 30 * len(PARTS)


@each_lesson
def test_an_exercise_is_a_starter_a_check_and_a_hidden_solution(path):
    cells = parts(path)
    assert [part(cell) for cell in cells] == PARTS * (len(cells) // len(PARTS))
    for cell in cells:
        is_hidden = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert is_hidden == (part(cell) != "exercise")
        assert part(cell) != "solution" or cell.outputs == []


def work_through(path, folder):
    """What each check says of the starter and then of the solution, and all that was shown."""
    marks, shown, check = "", [], ""
    with notebook(folder, COTEJO_LANG="es", COTEJO_MARK_TERMS="1") as book:
        for cell in code_cells(read_notebook(path)):
            shown.append(book.value(cell.source) or "")
            if part(cell) == "check":
                marks, check = marks + shown[-1][0], cell.source
            elif part(cell) == "solution":
                marks += book.value(check)[0]
    return marks, "\n".join(shown)


@pytest.fixture(scope="module")
def runs(request, copy_of_course):
    """Two at a time: a cell compiles on one core."""
    chosen = [item for item in request.session.items if "runs" in item.fixturenames]
    paths = [item.callspec.params["path"] for item in chosen if item.module is request.module]
    pool = ThreadPoolExecutor(2)
    yield {path: pool.submit(work_through, path, copy_of_course()) for path in paths}
    pool.shutdown(cancel_futures=True)


@pytest.mark.kernel
@each_lesson
def test_every_check_rejects_its_starter_and_accepts_its_solution(runs, path):
    marks, shown = runs[path].result()
    assert marks == "✗✓" * (len(parts(path)) // len(PARTS))
    assert re.findall("⟦.*?⟧", shown) == [], "these terms have no Spanish"
