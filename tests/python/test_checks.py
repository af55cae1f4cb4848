"""What the kernel does for any check, and for progress, beyond the lessons' own."""

import pytest

from kernels import FIRST_CELL, notebook

pytestmark = pytest.mark.kernel
RIGHT = "let next_w = 0.41;"
CHECK = 'check!(lesson::near(next_w + 0.0, 0.41), "Take one step.")'


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    with notebook(tmp_path_factory.mktemp("checks"), COTEJO_LANG="en") as running:
        running.value(FIRST_CELL)
        yield running


def verdict(book, **options):
    return book.run_cell(CHECK, "check", "check", **options).value


@pytest.mark.parametrize(
    "slip",
    [
        "let next_w = 0,41;",
        "next_w = 0.3",
        "0,41",
        "let next_w = 0.41; panic!();",
        "lett next_w = 1",
    ],
)
def test_a_front_end_that_names_no_cell_gets_no_false_pass_either(book, slip):
    book.value(RIGHT)
    assert book.value(CHECK) == "✓ Right."
    assert book.run(slip).error
    assert "`next_w` failed the last time" in book.value(CHECK)
    book.value(RIGHT)
    assert book.value(CHECK) == "✓ Right."


def test_a_slip_in_another_cell_does_not_fail_a_right_answer(book):
    book.run_cell(RIGHT, "answer")
    assert book.run_cell("next_w.nonsense(", "scratch").error
    assert verdict(book) == "✓ Right."


def test_the_live_solution_of_a_released_lesson_is_not_the_students_answer(book):
    book.run_cell("let next_w = 0.25;", "answer")
    book.run_cell(RIGHT, "solved", "solution")
    assert verdict(book).startswith("✗ Not yet. `next_w` comes from the solution")
    book.run_cell(RIGHT, "answer")
    assert verdict(book) == "✓ Right."


def test_a_deleted_answer_does_not_count_until_it_is_back(book):
    book.run_cell(RIGHT, "answer")
    assert "no longer defines" in verdict(book, deleted=["answer"])
    book.run_cell(RIGHT, "answer", deleted=["answer"])
    assert verdict(book, deleted=["answer"]) == "✓ Right."


def test_a_check_that_cannot_compile_does_not_quote_its_code(book):
    book.run_cell('let next_w = "a half";', "answer")
    outcome = book.run_cell(CHECK, "check", "check")
    assert outcome.value.startswith("✗ Not yet. The check cannot use your answer.")
    assert "0.41" not in str([sent["content"] for sent in outcome.outputs[2:]])
    assert "`unknown` is not defined" in book.run_cell('check!(unknown, "")', "c", "check").value


def test_progress_is_one_line_that_is_gone_when_the_cell_ends(book):
    slow = (
        "fn fit(_: &[Vec<f64>], _: &[f64]) -> f64 {"
        "    std::thread::sleep(std::time::Duration::from_millis(700)); 0.5 }"
        "fn predict(share: &f64, _: &[f64]) -> f64 { *share }"
        'let data = lesson::invented(&["x"], [[1], [2], [3], [4]], [0, 1, 0, 1])?;'
        'repeat(&data, lesson::from_scratch("slow", fit, predict), 6)?;'
    )
    cell = book.run(slow)
    assert (cell.value, cell.stream("stderr")) == (None, "")
    (first,), (*_, last) = cell.of("display_data"), cell.of("update_display_data")
    assert " of " in first["data"]["text/plain"]
    assert (last["data"], last["transient"]) == ({}, first["transient"])
