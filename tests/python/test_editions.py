"""One language out of a bilingual lesson, and back. No kernel is needed."""

import copy
import json

import nbformat
import pytest
from nbformat import v4

from builders import LESSONS, code, prose, shown
from cotejo_class.folding import fold, unfold
from cotejo_report.cells import cell_lang
from cotejo_report.edition import in_one_language
from cotejo_report.files import read_notebook
from cotejo_report.refresh import add_language


@pytest.mark.parametrize(
    ("source", "english", "spanish"),
    [
        ('text!("a", "b")', 'text!("a")', 'text!("b")'),
        ('text!(\n  "a",\n  "b",\n)', 'text!(\n  "a"\n)', 'text!(\n  "b"\n)'),
        (r'text!("a \", \\", "b)")', r'text!("a \", \\")', 'text!("b)")'),
        ('text!("a \\\n  b", r#"c "d""#)', 'text!("a \\\n  b")', 'text!(r#"c "d""#)'),
        ('f(\'"\', text!("a", "b"))', 'f(\'"\', text!("a"))', 'f(\'"\', text!("b"))'),
        ('Text::new("a", "b")', 'Text::from("a")', 'Text::from("b")'),
        (
            'check!(f::<A, B>("x", "y") == "z", "a", "b"; { g(); [0; 2] == v }, "c", "d")',
            'check!(f::<A, B>("x", "y") == "z", "a"; { g(); [0; 2] == v }, "c")',
            'check!(f::<A, B>("x", "y") == "z", "b"; { g(); [0; 2] == v }, "d")',
        ),
        ("<summary>A / B</summary>", "<summary>A</summary>", "<summary>B</summary>"),
        (
            "  // en: It's \"a\n  // en: b\n  // es: c\n  x; // en: d\n  // es: e",
            "  // It's \"a\n  // b\n  x; // d",
            "  // c\n  x; // e",
        ),
    ],
)
def test_code_keeps_one_language(source, english, spanish):
    editions = [in_one_language(source, lang) for lang in ("en", "es", "both")]
    assert editions == [english, spanish, source]


@pytest.mark.parametrize(
    "source",
    [
        'context!("a", "b"); f("a", "b"); text!("a"); Text::new(a, "b")',
        'check!(name == "a", "b")',
        'let s = "\n// en: a\n// es: b\n"; // text!("a", "b")',
        "// en: a note with no translation\nfn f<'a>(x: &'a str) {}",
        ') text!("a", "b"',
    ],
)
def test_what_only_looks_like_a_pair_is_left(source):
    assert in_one_language(source, "es") == source


def through_the_browser(notebook):
    return nbformat.from_dict(json.loads(json.dumps(notebook)))


@pytest.mark.parametrize("lang", ["en", "es", "both"])
def test_opening_and_saving_changes_no_lesson(lang):
    for path in LESSONS:
        original = read_notebook(path)
        notebook = copy.deepcopy(original)
        fold(notebook, lang)
        nbformat.validate(notebook)
        languages = {cell_lang(cell) for cell in notebook.cells} - {None}
        assert languages == ({"en", "es"} if lang == "both" else {lang})
        saved = through_the_browser(notebook)
        unfold(saved)
        assert saved == original, path.name


def test_edits_in_one_language_keep_the_other():
    source = '// en: Add.\n// es: Suma.\nlet n = 0; f("b");\ncheck!(n > 1, "a", "b")'
    cells = [prose("One", "en"), prose("Uno", "es"), prose("Two", "en"), prose("Dos", "es")]
    notebook = v4.new_notebook(cells=[*cells, code(source), prose("Unpaired", "en")])
    fold(notebook, "es")
    notebook = through_the_browser(notebook)
    one, two, work, unpaired = notebook.cells
    two.source += " y mi nota"
    work.source = work.source.replace("0", "7")
    pasted = nbformat.from_dict(through_the_browser(one) | {"id": "pasted"})
    notebook.cells = [two, work, one, unpaired, pasted]
    unfold(notebook)
    sources = ["Two", "Dos y mi nota", source.replace("0", "7"), "One", "Uno", "Unpaired"]
    assert [cell.source for cell in notebook.cells] == [*sources, "Uno"]
    fold(notebook, "en")
    in_english = ["Two", "Dos y mi nota", in_one_language(sources[2], "en"), "One", "Unpaired"]
    assert [cell.source for cell in notebook.cells] == in_english


def test_a_readers_own_notebook_is_shown_as_written():
    notebook = v4.new_notebook(cells=[prose("Mine"), code('text!("a", "b")')])
    fold(notebook, "es")
    assert notebook.cells[1].source == 'text!("a", "b")'


def test_stored_outputs_show_in_one_language_and_are_saved_in_both():
    def run(words):
        return v4.new_notebook(cells=[prose("A", "en"), prose("B", "es"), code("1", shown(words))])

    notebook = run("rows / filas")
    add_language(notebook, run("filas"), "es")
    stored = copy.deepcopy(notebook)
    fold(notebook, "es")
    assert notebook.cells[1].outputs[0].data["text/html"] == "filas"
    unfold(notebook)
    assert notebook == stored
