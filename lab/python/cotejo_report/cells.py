"""What a lesson's tags and metadata say about its cells."""

import re

from nbformat import NotebookNode

from .language import Lang

# Our key in the metadata of a cell or an output.
OURS = "cotejo"
_STATEMENT = re.compile(r"^\*\*((?:Exercise|Ejercicio) (\d+)\b.*?)\*\*", re.MULTILINE)


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def cell_lang(cell: NotebookNode) -> str | None:
    """`en` or `es` for a cell that is tagged with just one of them."""
    tagged = {"en", "es"}.intersection(cell.metadata.get("tags", []))
    return tagged.pop() if len(tagged) == 1 and cell.cell_type == "markdown" else None


def cells_in(cells: list[NotebookNode], lang: Lang) -> list[NotebookNode]:
    return [cell for cell in cells if lang == "both" or cell_lang(cell) in (None, lang)]


def exercise_title(cell: NotebookNode) -> str | None:
    """`Exercise 2. Its title`, for the cell that states it."""
    found = _STATEMENT.search(cell.source) if cell.cell_type == "markdown" else None
    return found[1].rstrip(".") if found else None


def exercise_number(cell: NotebookNode) -> int | None:
    title = exercise_title(cell)
    return int(re.findall(r"\d+", title)[0]) if title else None


def output_in(output: NotebookNode, lang: Lang) -> NotebookNode:
    """A stored output as it is in one language, if `refresh` stored that too."""
    versions = output.get("metadata", {}).get(OURS)
    data = versions.get(lang) if isinstance(versions, dict) else None
    return NotebookNode(output, data=data) if isinstance(data, dict) else output
