"""A cell that does not reach its end is always caught, on the real kernel."""

import nbformat
import pytest

from builders import code, prose, save, words
from cotejo_report import refresh
from cotejo_report.cli import main
from cotejo_report.kernel import Failure, started_kernel

pytestmark = pytest.mark.kernel
PATIENCE = 600


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    with started_kernel(tmp_path_factory.mktemp("kernel"), {}) as running:
        yield running


@pytest.mark.parametrize(
    "source",
    [
        'panic!("no luck");',
        '"x".parse::<i32>()?',
        'print!("half a line"); None::<u8>.unwrap();',
    ],
)
def test_a_cell_that_stops_early_is_caught(kernel, source):
    assert kernel.run(source, PATIENCE).failure is Failure.STOPPED


def test_alarming_words_are_not_a_failure(kernel):
    source = ':fmt {:?}\n// a note\nfn two() -> i32 { 2 }\neprintln!("panicked at"); two() + 40'
    outcome = kernel.run(source, PATIENCE)
    assert outcome.failure is None
    assert outcome.plain_text().endswith("42")


def test_a_compile_error_keeps_the_cells_line_numbers(kernel):
    outcome = kernel.run('let good = 1;\nlet bad: i32 = "text";', PATIENCE)
    assert outcome.failure is Failure.REJECTED
    assert "mismatched types" in outcome.complaint()
    assert "2 │ let bad" in outcome.complaint()


def test_a_cell_that_ends_its_process_is_caught(kernel):
    assert kernel.run("std::process::exit(0);", PATIENCE).failure is Failure.DIED


def test_a_cell_that_never_ends_is_caught(tmp_path):
    with started_kernel(tmp_path, {}) as own:
        outcome = own.run("std::thread::sleep(std::time::Duration::from_secs(600));", 1)
    assert outcome.failure is Failure.TIMED_OUT


def test_a_failed_export_names_the_cell_and_keeps_the_last_report(tmp_path, capsys):
    broken = save(tmp_path / "broken.ipynb", code("let n = 0;"), code("assert_eq!(n, 1);"))
    own = save(
        tmp_path / "mis apuntes ñ" / "own.ipynb",
        prose("# Sin la biblioteca"),
        code('eprintln!("step {}", 1 + 1); println!("lang={}", std::env::var("COTEJO_LANG")?);'),
    )
    last = tmp_path / "broken.es.html"
    last.write_text("the last report")
    before = broken.read_bytes(), own.read_bytes()

    assert main([str(broken), str(own), "--lang", "es", "--out", str(tmp_path)]) == 1

    complaint = capsys.readouterr().err
    assert "broken.ipynb: la celda de código 2 se detuvo" in complaint
    assert "| assert_eq!(n, 1);" in complaint
    assert last.read_text() == "the last report"
    assert (broken.read_bytes(), own.read_bytes()) == before
    report = words(tmp_path / "own.es.html")
    assert "lang=es" in report
    assert "step 2" not in report
    assert "No usa Cotejo" in report


def test_refresh_stores_outputs_without_progress_or_local_paths(tmp_path, capsys):
    source = 'eprintln!("1/2"); println!("{}", std::env::current_dir()?.display()); 6 * 7'
    path = save(tmp_path / "notebooks" / "lesson.ipynb", code(source))
    assert refresh.main([str(path)]) == 0
    cell = nbformat.read(path, 4).cells[0]
    assert cell.source == source
    assert cell.execution_count == 1
    assert [out.get("text") or out.data["text/plain"] for out in cell.outputs] == [
        "./notebooks\n",
        "42",
    ]
    assert "median cell" in capsys.readouterr().out
