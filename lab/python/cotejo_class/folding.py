"""A bilingual lesson as a reader of one language sees it, and back.

Two rules hold whatever is done to the cells:

- Only the lesson's own text is hidden. What the reader typed or edited shows in every language.
- What is hidden travels in the notebook's metadata, which no edit of a cell touches. It returns
  to the file at each save, under whichever name.
"""

from collections import defaultdict
from collections.abc import Iterator

from nbformat import NotebookNode, from_dict, v4

from cotejo_report.authorship import (
    RECORD,
    Digests,
    bilingual_text,
    code_in,
    digest,
    is_shown,
    lesson_text,
    record,
    translated_text,
)
from cotejo_report.cells import OURS, cell_lang, fenced, has_code, has_tag, output_in
from cotejo_report.edition import Phrase, phrases, with_both_languages
from cotejo_report.language import Lang, Text

REMAINDER_ID = "translation-"
_LABELS = {
    "check": Text(
        "Run this cell to check your answer", "Ejecuta esta celda para revisar tu respuesta"
    ),
    "solution": Text("Solution: click to see it", "Solución: haz clic para verla"),
}
_REPLACED = Text(
    "*The lesson's code had these words here, before it was edited in Spanish:*",
    "*El código de la lección decía aquí lo siguiente, antes de editarlo en inglés:*",
)


def label(cell: NotebookNode, lang: Lang) -> str:
    """JupyterLab shows the first line of a collapsed cell, so that line must give nothing away."""
    labels = (text for tag, text in _LABELS.items() if has_tag(cell, tag))
    return next((f"// {text.say(lang)}\n" for text in labels if cell.cell_type == "code"), "")


def fold(notebook: NotebookNode, lang: Lang) -> None:
    unfold(notebook)
    known = lesson_text(notebook)
    lessons = translated_text(notebook) if known is None else known
    # A notebook with no translated prose is its reader's own, and is shown as it was written.
    if not lessons:
        return
    if notebook.nbformat_minor < 5:
        v4.upgrade(notebook)
    was_recorded = RECORD in notebook.metadata.get(OURS, {})
    opened = []
    for cell in notebook.cells:
        if not is_shown(cell, lang, lessons):
            opened.append({"id": cell.id, "hidden": cell})
            continue
        opened.append({"id": cell.id, "source": cell.source if has_code(cell) else ""})
        if has_code(cell):
            cell.source = label(cell, lang) + code_in(cell.source, lang, lessons)
        for output in cell.get("outputs", []):
            if (version := output_in(output, lang)) is not output:
                output.metadata[OURS]["both"], output.data = output.data, version.data
    hidden = {entry["id"] for entry in opened if "hidden" in entry}
    notebook.cells = [cell for cell in notebook.cells if cell.id not in hidden]
    record(notebook, lessons)
    # With both languages in sight, a notebook whose text is not known may be being written.
    is_draft = known is None and lang == "both"
    view = {"lang": lang, "cells": opened, "was_recorded": was_recorded, "is_draft": is_draft}
    notebook.metadata[OURS].view = from_dict(view)


def unfold(notebook: NotebookNode) -> None:
    _unfold_cells_of_first_format(notebook)
    for output in (out for cell in notebook.cells for out in cell.get("outputs", [])):
        match output.get("metadata", {}).get(OURS):
            case {"both": _} as versions:
                output.data = versions.pop("both")
    match notebook.metadata.get(OURS):
        case {"view": {"lang": lang, "cells": list(opened)}}:
            view = notebook.metadata[OURS].pop("view")
        case _:
            return
    lessons = lesson_text(notebook) or frozenset()
    _restore_code(notebook.cells, opened, lang, lessons)
    remainders = dict(_remainders(notebook, opened, lang, lessons))
    lessons |= {digest(cell.source) for cell in remainders.values()}
    notebook.cells = _with_hidden(notebook.cells, opened, remainders)
    if not view.was_recorded:
        del notebook.metadata[OURS][RECORD]
        if not notebook.metadata[OURS]:
            del notebook.metadata[OURS]
    if view.was_recorded or not (view.is_draft or _needs_no_record(notebook, lessons)):
        record(notebook, lessons)


def _needs_no_record(notebook: NotebookNode, lessons: Digests) -> bool:
    return (lesson_text(notebook) or translated_text(notebook)) == lessons


def _translated(source: str, lessons: Digests) -> list[Phrase]:
    return [phrase for phrase in phrases(source) if digest(phrase.both) in lessons]


def _restore_code(
    cells: list[NotebookNode], opened: list[NotebookNode], lang: Lang, lessons: Digests
) -> None:
    """Gives each phrase its translation back, in whichever cell it now stands."""
    sources = {entry.id: entry.get("source", "") for entry in opened}
    every_phrase = [one for source in sources.values() for one in _translated(source, lessons)]

    def shown(source: str) -> str:
        return code_in(source, lang, lessons)

    for cell in filter(has_code, cells):
        typed = cell.source.removeprefix(label(cell, lang))
        original = sources.get(cell.get("id"), "")
        if typed == shown(original):
            cell.source = original
        else:
            likeliest_first = _translated(original, lessons) + every_phrase
            cell.source = with_both_languages(typed, likeliest_first, lang, shown)


def _remainders(
    notebook: NotebookNode, opened: list[NotebookNode], lang: Lang, lessons: Digests
) -> Iterator[tuple[str, NotebookNode]]:
    """Code has no place for the translation of a phrase that is gone, so it becomes prose."""
    other: Lang = "es" if lang == "en" else "en"
    present = bilingual_text(notebook)
    for entry in opened if lang != "both" else ():
        had = _translated(entry.get("source", ""), lessons)
        if gone := [phrase.say(other) for phrase in had if digest(phrase.both) not in present]:
            words = "\n".join(gone)
            source = f"{_REPLACED.say(other)}\n\n{fenced(words, 'rust')}"
            cell = v4.new_markdown_cell(source, metadata={"tags": [other]})
            cell.id = REMAINDER_ID + digest(entry.id + source)
            yield entry.id, cell


def _with_hidden(
    cells: list[NotebookNode], opened: list[NotebookNode], remainders: dict[str, NotebookNode]
) -> list[NotebookNode]:
    """A hidden cell goes beside its translation, or else after the last cell that remains."""
    present = {cell.get("id") for cell in cells}
    before: dict[str | None, list[NotebookNode]] = defaultdict(list)
    after: dict[str | None, list[NotebookNode]] = defaultdict(list)
    last = None
    for entry, following in zip(opened, [*opened[1:], None], strict=True):
        if "hidden" not in entry:
            last = entry.id if entry.id in present else last
            after[last] += [remainders[entry.id]] if entry.id in remainders else []
        elif cell_lang(entry.hidden) == "en" and following and following.id in present:
            before[following.id].append(entry.hidden)
        elif _is_prose(entry.hidden):
            after[last].append(entry.hidden)
    whole = after.pop(None, [])
    for cell in cells:
        whole += [*before.pop(cell.get("id"), []), cell, *after.pop(cell.get("id"), [])]
    return whole


def _is_prose(cell: NotebookNode) -> bool:
    """Only prose is ever hidden. A code cell out of the metadata could claim to be trusted."""
    return bool(cell.get("cell_type") == "markdown")


def _unfold_cells_of_first_format(notebook: NotebookNode) -> None:
    """Release 223cf66 kept what it hid in each cell, and a tab of its time may yet be saved."""
    cells: list[NotebookNode] = []
    ids = {cell.get("id") for cell in notebook.cells}
    for cell in notebook.cells:
        cells.append(cell)
        match cell.get("metadata", {}).pop(OURS, None):
            case {"translation": NotebookNode() as hidden} if _is_prose(hidden):
                # A cell that was copied or split brings a second copy of its translation.
                if hidden.get("id") not in ids or "id" not in hidden:
                    ids.add(hidden.get("id"))
                    cells.insert(len(cells) - (cell_lang(hidden) == "en"), hidden)
            case {"source": str(source), "lang": lang, "label": str(first_line)}:
                typed = cell.source.removeprefix(first_line)
                cell.source = with_both_languages(typed, phrases(source), lang)
    notebook.cells = cells
