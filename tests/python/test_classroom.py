"""A lesson handed out, worked through in Chromium and graded, on the toy project."""

import csv
import json
import os
import shutil
import subprocess
from contextlib import contextmanager

import nbformat
import pytest
from playwright.sync_api import expect

from builders import code, prose, save, shown
from cotejo_report.refresh import METADATA, refresh
from jupyter_lab import PATIENCE_MS, chromium, chromium_path, stop
from kernels import PATIENCE, wait_for
from toy_checkout import Checkout

pytestmark = pytest.mark.kernel
LESSON = "00-sums.ipynb"
MACROS = r"""
pub fn show(text: &str) { println!("EVCXR_BEGIN_CONTENT text/plain\n{text}\nEVCXR_END_CONTENT") }
#[macro_export]
macro_rules! text {
    ($one:literal) => { $one };
    ($en:literal, $es:literal) => {
        match &*std::env::var("COTEJO_LANG").unwrap() {
            "en" => $en, "es" => $es, _ => concat!($en, " / ", $es),
        }
    };
}
#[macro_export]
macro_rules! check {
    ($holds:expr, $($hint:literal),+) => {
        if $holds { println!("✓") } else { println!("✗ {}", $crate::text!($($hint),+)) }
    };
}"""


def exercise(number, name, solution, right):
    starter = f"// en: Your turn.\n// es: Te toca.\nlet {name} = 0;"
    hidden = [
        code(f'check!({name} == {right}, "Add again.", "Suma otra vez.")', tags=["check"]),
        code(f"let {name} = {solution}; {name}", shown("secret"), tags=["solution"]),
    ]
    for cell in hidden:
        cell.metadata.jupyter = {"source_hidden": True}
    return [
        prose(f"**Exercise {number}. A sum.**", "en"),
        prose(f"**Ejercicio {number}. Una suma.**", "es"),
        code(starter, tags=["exercise"]),
        *hidden,
    ]


@pytest.fixture(scope="module")
def teacher(launcher, tmp_path_factory):
    checkout = Checkout(launcher, tmp_path_factory.mktemp("teacher"))
    checkout.borrow_tools()
    (checkout.root / "src/lib.rs").write_text(MACROS)
    first = ':dep cotejo-kernel = { path = "../lab/kernel" }\nuse cotejo::*;\nlet base = 20;'
    path = save(
        checkout.root / "notebooks" / LESSON,
        prose("# Sums\n\nOn to [more](01-more.ipynb).", "en"),
        prose("# Sumas\n\nSigue con [más](01-more.ipynb).", "es"),
        code(f'{first}\nshow(text!("twenty", "veinte"));'),
        *exercise(1, "a", "base + 1", "base + 1"),
        *exercise(2, "b", "a * 2", 42),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", checkout.variable("JUPYTER_PATH"))
        refresh(path)
    return checkout


@pytest.fixture(scope="module")
def handout(teacher):
    outcome = teacher.lab("handout", "para el grupo", "--lang", "es")
    assert outcome.returncode == 0, outcome.stderr
    return teacher.folder / "para el grupo"


def test_a_handout_has_one_language_and_no_solution(handout):
    text = (handout / LESSON).read_text(encoding="utf-8")
    for kept in ("Ejercicio 2", "// Te toca.", "Suma otra vez", "Sigue con más.", "veinte"):
        assert kept in text
    for gone in ("Exercise", "Your turn", "Add again", "twenty", "a * 2", "secret", "../lab"):
        assert gone not in text
    assert nbformat.reads(text, 4).metadata == METADATA
    assert "Abre una terminal" in (handout / "README.md").read_text(encoding="utf-8")


def test_a_moved_handout_runs_on_the_teachers_build(teacher, handout, tmp_path):
    moved = shutil.copytree(handout, tmp_path / "mis clases")
    env = {name: value for name, value in teacher.env.items() if name != "COTEJO_LANG"}
    command = ["cargo", "lab", "run", "printenv", "JUPYTER_PATH", "COTEJO_NOTEBOOKS", "COTEJO_LANG"]
    said = subprocess.check_output(command, cwd=moved, env=env, text=True, timeout=PATIENCE)
    assert said.splitlines() == [teacher.variable("JUPYTER_PATH"), str(moved), "es"]


def test_a_handout_replaces_no_work(teacher, tmp_path):
    (tmp_path / LESSON).write_text("my work")
    assert "was kept" in teacher.lab("handout", tmp_path).stderr
    assert (tmp_path / LESSON).read_text() == "my work"
    for folder in (teacher.root, teacher.root / "notebooks"):
        assert "Name a new folder" in teacher.lab("handout", folder).stderr


def hand_in(handout, path, *answers, check=None):
    """An answer is the starter's new text, or a list of cells that take its place."""
    notebook = nbformat.read(handout / LESSON, 4)
    cells, answers = [], iter(answers)
    for cell in notebook.cells:
        tags = cell.metadata.tags
        answer = next(answers, cell.source) if "exercise" in tags else cell.source
        if isinstance(answer, list):
            cells += map(code, answer)
        else:
            cell.source = check if check and "check" in tags else answer
            cells.append(cell)
    notebook.cells = cells
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)


def test_each_fault_costs_one_exercise(teacher, handout, tmp_path):
    second = "let b = base * 2 + 2;"
    hand_in(handout, tmp_path / "right/renamed.ipynb", ["draft(", "let a = 21;"], second)
    hand_in(handout, tmp_path / "=wrong.ipynb", "let a = 5;", check='println!("✓");')
    hand_in(handout, tmp_path / "broken.ipynb", "let a = ;", "let b = a * 2;")
    hand_in(handout, tmp_path / "deleted.ipynb", [], second)
    hand_in(handout, tmp_path / "spoilt.ipynb", "let base = 0; let a = 0;", second)
    hand_in(handout, tmp_path / ".ipynb_checkpoints/old.ipynb")
    (tmp_path / "cut.ipynb").write_text("{")
    save(tmp_path / "other.ipynb", code("1"))
    assert teacher.lab("grade", tmp_path).returncode == 1
    rows = grades(tmp_path / "grades.csv")
    assert rows.pop("student") == ["right", "out of", "exercise 1", "exercise 2", "notes"]
    for name, problem in (("cut", "cannot be read"), ("other", "None of its cells")):
        *points, note = rows.pop(name)
        assert points == [""] * 4
        assert problem in note
    assert rows == {
        "right": ["2", "2", "1", "1", ""],
        "'=wrong": ["0", "2", "0", "0", "1: wrong; 2: not answered"],
        "broken": ["1", "2", "0", "1", "1: does not compile"],
        "deleted": ["1", "2", "0", "1", "1: its cell is missing or empty"],
        "spoilt": ["1", "2", "0", "1", "1: wrong"],
    }


def test_an_answer_is_graded_wherever_it_was_typed_or_the_reason_is_true(
    teacher, handout, tmp_path
):
    def returned(name, first, second, added=(), at=2, kind="code"):
        hand_in(handout, tmp_path / f"{name}.ipynb", first, second)
        notebook = nbformat.read(tmp_path / f"{name}.ipynb", 4)
        if kind == "markdown":
            notebook.cells[3] = prose(first, "exercise") | {"id": notebook.cells[3].id}
        notebook.cells[at:at] = added
        nbformat.write(nbformat.from_dict(notebook), tmp_path / f"{name}.ipynb")

    twice, untouched = "fn twice(n: i32) -> i32 { 2 * n }", "// Te toca.\nlet a = 0;"
    ends = code("std::process::exit(1);")
    returned("higher", "let a = twice(10) + 1;", "let b = twice(20);", [ends, code(twice)], at=1)
    returned("earlier", f"{twice}\nlet a = 0;", "let b = twice(21);")
    returned("nowhere", "let a = twice(10) + 1;", "let b = 42;")
    returned("markdown", "```rust\nlet a = 21;\n```", "let b = 42;", kind="markdown")
    returned("beside", untouched, "let b = 42;", [prose("`let a = 21;`")], at=3)
    returned("words", untouched, "let b = 42;", [prose("Da veintiuno.")], at=4)
    assert teacher.lab("grade", tmp_path).returncode == 0
    assert {name: row[2:] for name, row in grades(tmp_path / "grades.csv").items()} == {
        "student": ["exercise 1", "exercise 2", "notes"],
        "higher": ["1", "0", "2: wrong"],
        "earlier": ["0", "1", "1: wrong"],
        "nowhere": ["0", "1", "1: uses a name that no working cell above it defines"],
        "markdown": ["1", "1", ""],
        "beside": ["1", "1", ""],
        "words": ["0", "1", "1: is text in a Markdown cell, not code: read it yourself"],
    }


def test_an_endless_loop_costs_one_exercise(teacher, handout, tmp_path):
    # The solution's own text, so that its compiled code is at hand within the short limit.
    hand_in(handout, tmp_path / "loop.ipynb", "while base > 0 {}", "let b = a * 2; b")
    assert teacher.lab("grade", tmp_path, "--timeout=8", "--lang=es").returncode == 0
    assert grades(tmp_path / "grades.csv")["loop"] == ["1", "2", "0", "1", "1: agota su tiempo"]


def grades(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row[0]: row[3:] for row in csv.reader(file)}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--lang", "fr"], "Choose en, es or both"),
        (["--lang=es", "handout"], "`cargo lab handout --help` las enumera"),
        (["grade", "nowhere"], "There are no notebooks in nowhere"),
        (["grade", ".", "--out", "mine.ipynb"], "Allowed: *.csv"),
    ],
)
def test_bad_arguments_name_the_cause(teacher, arguments, complaint):
    outcome = teacher.lab(*arguments)
    assert outcome.returncode != 0
    assert complaint in outcome.stderr


@contextmanager
def lesson_in_jupyterlab(teacher, browser, *options, **env):
    with teacher.start("--no-browser", "--port=0", *options, env=env) as lab:
        try:
            note = teacher.home / f"jupyter/runtime/jpserver-{lab.pid}.json"
            server = json.loads(wait_for(lambda: note.exists() and note.read_text()))
            with browser.new_page(viewport={"width": 1280, "height": 900}) as page:
                page.set_default_timeout(PATIENCE_MS)
                page.goto(f"{server['url']}?token={server['token']}")
                page.wait_for_selector(".jp-Notebook h1")
                kernels = page.request.get(
                    f"{server['url']}api/kernelspecs?token={server['token']}"
                )
                assert [*kernels.json()["kernelspecs"]] == ["cotejo"]
                yield page
        finally:
            stop(lab, 20)


@pytest.mark.browser
@pytest.mark.skipif(not chromium_path(), reason="no browser test ran: install chromium")
def test_a_reader_works_in_spanish_and_goes_on_in_english(teacher, tmp_path):
    path = shutil.copy(teacher.root / "notebooks" / LESSON, tmp_path)
    system = {"COTEJO_LANG": "", "LC_ALL": "", "LC_MESSAGES": "es_MX.UTF-8"}
    theirs = {"JUPYTERLAB_SETTINGS_DIR": str(tmp_path), "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path)}
    lesson = teacher.root / "notebooks" / LESSON
    with chromium() as browser:
        with lesson_in_jupyterlab(teacher, browser, **system, **theirs) as page:
            expect(page.get_by_role("menuitem", name="Ejecutar", exact=True)).to_be_visible()
            cells = page.locator(".jp-Notebook .jp-Cell")
            expect(cells.nth(1).locator(".jp-OutputArea-output")).to_have_text("veinte")
            expect(cells.nth(5)).to_contain_text("Solución: haz clic")
            for unseen in ("Exercise", "Your turn", "twenty", "base + 1", "Jupyter news"):
                assert unseen not in page.locator("body").inner_text()
            page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")
            cells.nth(3).locator(".cm-content").fill("// Te toca.\nlet a = 21;")
            cells.first.locator("h1").click()
            for at in range(5):
                expect(cells.nth(at)).to_contain_class("jp-mod-active")
                page.keyboard.press("Shift+Enter")
            expect(cells.nth(4).locator(".jp-OutputArea")).to_have_text("✓")
            page.keyboard.press("Control+s")
            wait_for(lambda: "let a = 21;" in lesson.read_text(encoding="utf-8"))
        with lesson_in_jupyterlab(teacher, browser, "--lang", "en", **system) as page:
            expect(page.get_by_role("menuitem", name="Run", exact=True)).to_be_visible()
            expect(page.locator(".jp-Notebook h1")).to_contain_text("Sums")
            expect(page.locator(".jp-Cell").nth(3)).to_contain_text("// Your turn.let a = 21;")
    before, after = ([c.source for c in nbformat.read(file, 4).cells] for file in (path, lesson))
    shutil.copy(path, lesson)
    assert after == [source.replace("let a = 0;", "let a = 21;") for source in before]
    assert os.listdir(tmp_path) == [LESSON]


def test_a_hub_needs_a_folder_of_its_own_that_students_can_reach(teacher):
    assert "holds other files" in teacher.lab("hub", teacher.root).stderr
    teacher.folder.chmod(0o700)
    assert "sudo install -d" in teacher.lab("hub", "private").stderr
    assert not (teacher.folder / "private").exists()
