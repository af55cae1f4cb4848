"""A cell that is run again is not compiled again, yet it runs, and sees every change."""

import os
import secrets
from pathlib import Path

import pytest

from kernels import FIRST_CELL, notebook

pytestmark = pytest.mark.kernel


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("reuse")


@pytest.fixture(scope="module")
def book(folder):
    with notebook(folder) as running:
        running.value(FIRST_CELL)
        yield running


def test_a_lesson_run_again_calls_no_compiler(folder, tmp_path):
    # rustc leaves this folder behind, and nothing else makes it.
    def has_compiled():
        return bool(list(tmp_path.glob("cotejo-kernel-*/*/cells/built")))

    new = secrets.randbelow(10**9)
    lesson = [
        FIRST_CELL,
        f"let mut total = {new}_u64; for item in 0..3 {{ total += item; }} total - {new}",
        "#[derive(Debug)] struct Pair(u64); impl Pair { fn one(&self) -> u8 { 1 } }"
        " fn pair(n: u64) -> Pair { Pair(n % 1) } pair(total)",
        "let item = pair(2); let moved = item; moved.one()",
        "let item = wine()?; item.rows()",
    ]
    shown = [None, "3", "Pair(0)", "1", "1599"]
    with notebook(folder, TMPDIR=str(tmp_path)) as book:
        assert [book.value(code) for code in lesson] == shown
        assert has_compiled()
        book.restart()
        for _ in range(2):
            assert [book.value(code) for code in lesson] == shown
        assert not has_compiled()


def test_it_sees_new_values_functions_types_and_macros(book):
    cell = "(twice!(outer(n)), size_of::<Shape>())"
    book.value(
        "fn outer(n: impl Into<f64>) -> f64 { inner() * n.into() }\nfn inner() -> f64 { 1.0 }"
    )
    book.value("let n = 1_u8; struct Shape(u8); macro_rules! twice { ($e:expr) => { 2.0 * $e } }")
    assert book.value(cell) == "(2.0, 1)"
    for change, shown in [
        ("let n = 2_u8;", "(4.0, 1)"),
        ("let n = 2.5_f32;", "(5.0, 1)"),
        ("fn inner() -> f64 { 10.0 }", "(50.0, 1)"),
        ("struct Shape(u64);", "(50.0, 8)"),
        ("macro_rules! twice { ($e:expr) => { -$e } }", "(-25.0, 8)"),
    ]:
        book.value(change)
        assert book.value(cell) == shown


def test_it_runs_again_with_statics_of_its_own(book):
    book.value("let mut runs = 0;")
    cell = "static mut SEEN: u8 = 0; runs += 1; (runs, unsafe { SEEN += 1; SEEN })"
    assert [book.value(cell) for _ in range(3)] == ["(1, 1)", "(2, 1)", "(3, 1)"]


def test_it_sees_changed_files_and_settings(book, folder):
    file = folder / "word.txt"
    assert book.run(f'include_str!("{file}")').reply["status"] == "error"
    for word in ("one", "two"):
        file.write_text(word)
        book.value(f":build_env WORD={word}")
        reads = ('std::fs::read_to_string("word.txt")?', f'include_str!("{file}")', 'env!("WORD")')
        assert [book.value(f"vec![{read}]") for read in reads] == [f'["{word}"]'] * 3


def test_a_damaged_entry_is_compiled_again(book):
    cache = Path(book.manager.kernel_spec.env["COTEJO_KERNEL"], "cells")
    new = secrets.randbelow(10**9)
    before = set(cache.iterdir())
    assert book.value(f"{new}_u64") == str(new)
    entries = set(cache.iterdir()) - before
    assert entries
    for entry in entries:
        os.truncate(entry, entry.stat().st_size // 2)
    assert book.value(f"{new}_u64") == str(new)
