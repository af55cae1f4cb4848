"""No edit in JupyterLab hides the reader's words or loses the lesson's other language."""

import copy
import json
import random

import nbformat
import pytest
from nbformat import v4

from builders import LESSONS, ROOT, code, prose, save, words
from cotejo_class.folding import fold, unfold
from cotejo_report.cells import cell_lang, has_code
from cotejo_report.cli import main
from cotejo_report.edition import phrases
from cotejo_report.exporters import Markdown
from cotejo_report.files import read_notebook

RELEASED = ROOT / "tests/fixtures/notebooks"
OTHER = {"en": "es", "es": "en"}


def opened(file, lang):
    view = copy.deepcopy(file)
    fold(view, lang)
    nbformat.validate(view)
    return nbformat.from_dict(json.loads(json.dumps(view)))


def saved(view):
    file = copy.deepcopy(view)
    unfold(file)
    assert len({cell.id for cell in file.cells}) == len(file.cells)
    nbformat.validate(file)
    return file


def sources(notebook):
    return [cell.source for cell in notebook.cells]


def text(notebook):
    return "\n".join(sources(notebook))


def hidden_from(file, view, lang):
    """Each passage and phrase that the file has in `lang`, and the view does not show."""
    passages = [cell.source for cell in file.cells if cell_lang(cell) == lang]
    passages += [p.say(lang) for c in file.cells if has_code(c) for p in phrases(c.source)]
    in_sight = [*sources(view), *(p.say(lang) for c in view.cells for p in phrases(c.source))]
    return set(passages) - set(in_sight)


class Reader:
    """Edits as JupyterLab does: a split or a copy keeps the metadata, and gets a new id."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.count = 0

    def new_word(self):
        self.count += 1
        return f"mine{self.count}x"

    def twin(self, cell, source):
        return nbformat.from_dict(copy.deepcopy(cell) | {"id": self.new_word(), "source": source})

    def edit(self, cells):
        at = self.random.randrange(len(cells))
        cell, pick = cells[at], self.random.choice
        cut = pick([n for n, letter in enumerate(f" {cell.source} "[1:]) if letter in ' \n"'])
        before, after = cell.source[:cut], cell.source[cut:]
        match pick(["type", "type", "rewrite", "split", "merge", "copy", "delete", "add", "move"]):
            case "type":
                cell.source = f"{before} {self.new_word()}{after}"
            case "rewrite":
                cell.source = self.new_word()
            case "split":
                cells.insert(at, self.twin(cell, before))
                cell.source = after
            case "merge" if at + 1 < len(cells):
                both = cells[at : at + 2]
                cells[at : at + 2] = [self.twin(pick(both), "\n\n".join(c.source for c in both))]
            case "copy":
                cells.insert(self.random.randrange(len(cells)), self.twin(cell, cell.source))
            case "delete" if len(cells) > 1:
                del cells[at]
            case "add":
                cells.insert(at, pick([prose, code])(self.new_word()))
            case "move":
                cells.insert(self.random.randrange(len(cells)), cells.pop(at))

    def words_in(self, notebook):
        everything = text(notebook)
        return [everything.count(f"mine{n}x") for n in range(1, self.count + 1)]


@pytest.fixture(scope="module")
def lessons():
    notebooks = [*map(read_notebook, [*LESSONS, RELEASED / "223cf66-saved.ipynb"])]
    for cell in (cell for notebook in notebooks for cell in notebook.cells if "outputs" in cell):
        cell.outputs = []
    return notebooks


@pytest.mark.parametrize("seed", range(80))
def test_random_edits_lose_nothing(lessons, seed):
    reader = Reader(seed)
    file = copy.deepcopy(lessons[seed % len(lessons)])
    # A short stretch, so that edits meet each other.
    start = reader.random.randrange(max(len(file.cells) - 14, 1))
    file.cells = file.cells[start : start + 14]
    for _ in range(6):
        lang = reader.random.choice(["en", "es", "both"])
        view = opened(file, lang)
        hidden = hidden_from(file, view, OTHER[lang]) if lang in OTHER else set()
        for _ in range(reader.random.randint(1, 5)):
            reader.edit(view.cells)
        file = saved(view)
        views = {each: opened(file, each) for each in ("en", "es", "both")}
        for each in views.values():
            assert reader.words_in(each) == reader.words_in(view)
            assert saved(each) == file
        if lang in OTHER:
            assert [passage for passage in hidden if passage not in text(views[OTHER[lang]])] == []
            assert {cell.id for cell in views[lang].cells} <= {cell.id for cell in view.cells}


def small_lesson():
    source = '// en: Add.\n// es: Suma.\ntext!("Total", "Importe")'
    cells = [prose("One", "en"), prose("Uno", "es"), prose("Two", "en"), prose("Dos", "es")]
    return v4.new_notebook(cells=[*cells, code(source)])


def test_merged_prose_keeps_its_other_language_and_shows_in_both():
    view = opened(small_lesson(), "es")
    view.cells[:2] = [prose("Uno\n\nDos", "es")]
    assert sources(opened(saved(view), "es"))[:-1] == ["Uno\n\nDos"]
    assert sources(opened(saved(view), "en"))[:-1] == ["One", "Two", "Uno\n\nDos"]


def test_a_reworded_phrase_is_the_readers_and_its_translation_stays():
    view = opened(small_lesson(), "es")
    view.cells[-1].source = '// Suma.\ntext!("Mi importe")'
    *_, edited, remainder = sources(opened(saved(view), "en"))
    assert edited == '// Add.\ntext!("Mi importe")'
    assert '"Total"' in remainder
    assert sources(opened(saved(view), "es")) == sources(view)


def test_a_note_between_two_languages_leaves_one_of_them_in_view():
    view = opened(small_lesson(), "both")
    view.cells.insert(1, prose("Mine"))
    assert sources(opened(saved(view), "es"))[:-1] == ["Mine", "Uno", "Dos"]


def test_a_report_has_the_readers_words_in_any_language(tmp_path):
    view = opened(small_lesson(), "es")
    view.cells[0].source += " y mi nota"
    path = save(tmp_path / "mine.ipynb")
    nbformat.write(saved(view), path)
    assert main([str(path), "--no-run", "--lang", "en", "--out", str(tmp_path)]) == 0
    assert "One Uno y mi nota Two // Add." in words(tmp_path / "mine.en.html")


def test_the_menu_exports_a_handout_whole_in_the_other_language(monkeypatch):
    monkeypatch.setenv("COTEJO_LANG", "en")
    handout = v4.new_notebook(cells=[prose("Uno, y mi nota", "es")])
    assert "Uno, y mi nota" in Markdown().from_notebook_node(opened(handout, "en"))[0]


@pytest.mark.parametrize("name", ["223cf66-saved.ipynb", "223cf66-open-tab.ipynb"])
@pytest.mark.parametrize("lang", ["en", "es", "both"])
def test_a_notebook_of_the_release_opens_whole(name, lang):
    """Its reader typed a note in one cell, and another in a copy of a cell."""
    whole = read_notebook(RELEASED / "223cf66-saved.ipynb")
    view = opened(read_notebook(RELEASED / name), lang)
    assert "Mi primera nota." in text(view)
    assert "Mi segunda nota." in text(view)
    assert ("**Exercise 2." in text(view)) == (lang != "es")
    assert ("**Ejercicio 2." in text(view)) == (lang != "en")
    assert set(sources(saved(view))) == set(sources(whole))
