"""Every exercise of every lesson: its shape, and its check on the real kernel."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from builders import LESSONS
from cotejo_report.cells import code_of, has_code
from cotejo_report.files import read_notebook
from kernels import notebook

PARTS = ["exercise", "check", "solution"]
# What is done before each run of the check, and what the check must then say.
STEPS = [
    ("nothing since Run All", "✗"),
    ("solution", "✓"),
    ("solution with a slip", "✗"),
    ("solution", "✓"),
    ("no Rust at all", "✗"),
    ("solution", "✓"),
    ("another name", "✗"),
    ("solution", "✓"),
    ("starter", "✗"),
    ("solution", "✓"),
]


def part(cell):
    return next((tag for tag in cell.metadata.get("tags", []) if tag in PARTS), None)


def parts(path):
    return [cell for cell in read_notebook(path).cells if part(cell)]


def exercises(path):
    cells = parts(path)
    return [cells[at : at + len(PARTS)] for at in range(0, len(cells), len(PARTS))]


def defined(cells, keyword):
    """The names that outlive these cells."""
    patterns = [
        pattern
        for cell in cells
        for pattern in re.findall(rf"^{keyword} (?:mut )?(\w+|\(.*?\))", code_of(cell), re.M)
    ]
    return set(re.findall(r"\w+", " ".join(patterns))) - {"mut", "_"}


def teaching_cells(path):
    return [cell for cell in read_notebook(path).cells if has_code(cell) and not part(cell)]


WITH_EXERCISES = [path for path in LESSONS if parts(path)]
each_lesson = pytest.mark.parametrize("path", WITH_EXERCISES, ids=lambda path: path.stem)


def test_the_course_has_thirty_exercises():
    assert sum(len(exercises(path)) for path in LESSONS) >= 30


@each_lesson
def test_an_exercise_is_a_starter_a_folded_check_and_a_solution_that_cannot_run(path):
    for starter, check, solution in exercises(path):
        assert [*map(part, (starter, check, solution))] == PARTS
        assert "jupyter" not in starter.metadata
        assert check.metadata.jupyter.source_hidden
        assert solution.cell_type == "markdown"
        assert solution.source.startswith("<details><summary>")


@each_lesson
def test_no_other_cell_defines_an_answer_and_no_check_calls_the_lessons_functions(path):
    for starter, check, _ in exercises(path):
        others = teaching_cells(path) + [cell for cell in parts(path) if cell.id != starter.id]
        others = [cell for cell in others if part(cell) != "solution"]
        words = set(re.findall(r"\w+", re.sub(r'"[^"]*"', "", check.source)))
        answer = defined([starter], "(?:let|fn)") & words
        assert answer
        assert not answer & defined(others, "(?:let|fn)")
        called = set(re.findall(r"(?<![\w.:])(\w+)\(", check.source))
        local = set(re.findall(r"(?:let|fn) (\w+)", check.source))
        assert not (called - local) & defined(others, "fn")


def work_through(path, folder):
    """What each check says after each step, and all that the lesson showed."""
    marks, shown = {starter.id: [] for starter, _, _ in exercises(path)}, []
    with notebook(folder, COTEJO_LANG="es", COTEJO_MARK_TERMS="1") as book:

        def run(cell, source=None):
            return book.run_cell(source or cell.source, cell.id, *cell.metadata.get("tags", []))

        def ask(starter, check, step):
            shown.append(run(check).value)
            marks[starter.id].append((step, shown[-1][0]))

        checks = {starter.id: check for starter, check, _ in exercises(path)}
        for cell in read_notebook(path).cells:
            if part(cell) == "exercise":
                ask(cell, checks[cell.id], "starter not run yet")
            if cell.cell_type == "code":
                shown.append(run(cell).value or "")
        for starter, check, solution in exercises(path):
            answers = {
                "starter": starter.source,
                "solution": code_of(solution),
                "solution with a slip": f"{code_of(solution)}\nlet slip = 0,41;",
                "no Rust at all": "¿cuál es?",
                "another name": "let my_answer = 1;",
            }
            for step, _ in STEPS:
                if step in answers:
                    run(starter, answers[step])
                ask(starter, check, step)
        spoilt = "".join(f"let {name} = ();" for name in defined(teaching_cells(path), "let"))
        assert book.run_cell(spoilt, "spoilt").value is None
        for starter, check, _ in exercises(path):
            ask(starter, check, "every variable of the lesson changed")
    return [*marks.values()], "\n".join(shown)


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
def test_a_check_passes_only_while_the_students_cell_is_right(runs, path):
    marks, shown = runs[path].result()
    expected = [("starter not run yet", "✗"), *STEPS, ("every variable of the lesson changed", "✓")]
    assert marks == [expected] * len(exercises(path))
    assert re.findall("⟦.*?⟧", shown) == [], "these terms have no Spanish"
