"""A bilingual lesson as a reader of one language sees it, and back.

What is out of sight travels in the metadata of the cell or output that it belongs to. So it follows
a cell that is moved, and is there whichever server saves the notebook, under whichever name.
"""

import hashlib

from nbformat import NotebookNode

from cotejo_report.cells import OURS, cell_lang, has_tag, output_in
from cotejo_report.edition import in_one_language, with_both_languages
from cotejo_report.language import Lang, Text

_LABELS = {
    "check": Text(
        "Run this cell to check your answer", "Ejecuta esta celda para revisar tu respuesta"
    ),
    "solution": Text("Solution: click to see it", "Solución: haz clic para verla"),
}


def label(cell: NotebookNode, lang: Lang) -> str:
    """JupyterLab shows the first line of a collapsed cell, so that line must give nothing away."""
    labels = (text for tag, text in _LABELS.items() if has_tag(cell, tag))
    return next((f"// {text.say(lang)}\n" for text in labels), "")


def fold(notebook: NotebookNode, lang: Lang) -> None:
    unfold(notebook)
    # A notebook with no translated prose is its reader's own, and is shown as it was written.
    if not any(map(cell_lang, notebook.cells)):
        return
    shown: list[NotebookNode] = []
    before = None
    for cell in notebook.cells:
        if lang != "both" and before and (cell_lang(before), cell_lang(cell)) == ("en", "es"):
            kept, hidden = (before, cell) if lang == "en" else (cell, before)
            kept.metadata[OURS] = NotebookNode(translation=hidden)
            shown[-1] = kept
        else:
            shown.append(cell)
        if cell.cell_type == "code":
            _fold_code(cell, lang)
        before = cell
    notebook.cells = shown


def _fold_code(cell: NotebookNode, lang: Lang) -> None:
    first_line = label(cell, lang)
    source = first_line + in_one_language(cell.source, lang)
    if source != cell.source:
        cell.metadata[OURS] = NotebookNode(source=cell.source, lang=lang, label=first_line)
        cell.source = source
    for output in cell.outputs:
        if (version := output_in(output, lang)) is not output:
            output.metadata[OURS]["both"], output.data = output.data, version.data


def unfold(notebook: NotebookNode) -> None:
    cells: list[NotebookNode] = []
    ids = {cell.get("id") for cell in notebook.get("cells", [])}
    for cell in notebook.get("cells", []):
        cells.append(cell)
        match cell.get("metadata", {}).pop(OURS, None):
            case {"translation": NotebookNode() as hidden}:
                # A cell that was copied or split brings a second copy of its translation.
                if "id" in hidden and hidden.id in ids:
                    hidden.id = hashlib.sha256(f"{cell.get('id')}".encode()).hexdigest()[:16]
                ids.add(hidden.get("id"))
                cells.insert(len(cells) - (cell_lang(hidden) == "en"), hidden)
            case {"source": str(source), "lang": lang, "label": str(first_line)}:
                edited = "".join(cell.source).removeprefix(first_line)
                cell.source = with_both_languages(edited, source, lang)
        for output in cell.get("outputs", []):
            match output.get("metadata", {}).get(OURS):
                case {"both": _} as versions:
                    output.data = versions.pop("both")
    notebook.cells = cells
