"""What a report holds, whatever its format."""

import datetime
import hashlib
import html
import os
import platform
from dataclasses import dataclass
from pathlib import Path

from bs4 import Tag
from nbformat import NotebookNode

from .execute import Run, code_cells, ends_with_provenance
from .language import Lang, Text
from .markup import HEADINGS, fragment, from_markdown, from_output

CONTENTS = Text("Contents", "Contenido")
SOLUTION = Text("Solution", "Solución")
HOW_IT_WAS_MADE = Text("How this report was made", "Cómo se hizo este informe")
SIMULATED = Text(
    "This report uses simulated data. The results so labelled describe no real case.",
    "Este informe usa datos simulados. Los resultados así marcados no describen un caso real.",
)
_MONTHS = Text(
    "January February March April May June July August September October November December",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)


@dataclass
class Heading:
    """Level 1 is a section. In a bilingual report `translation` is the Spanish heading."""

    level: int
    title: Tag
    translation: Tag | None = None


@dataclass
class Prose:
    """`translation` marks the Spanish half of a pair in a bilingual report."""

    tree: Tag
    translation: bool = False


@dataclass
class Code:
    source: str
    language: str
    solution: bool


@dataclass
class Output:
    tree: Tag


Block = Heading | Prose | Code | Output


@dataclass(frozen=True)
class Options:
    lang: Lang = "both"
    code: bool = True
    title: str | None = None
    author: str | None = None


@dataclass
class Document:
    lang: Lang
    titles: list[str]
    author: str
    date: str
    blocks: list[Block]

    def main_lang(self) -> str:
        return "es" if self.lang == "es" else "en"

    def trees(self) -> list[Tag]:
        """The markup of every block that has some."""
        found = [block.tree for block in self.blocks if isinstance(block, Prose | Output)]
        return found + [block.title for block in self.blocks if isinstance(block, Heading)]

    def is_simulated(self) -> bool:
        return any(tree.select_one(".cotejo-simulated") for tree in self.trees())


def cell_lang(cell: NotebookNode) -> str | None:
    """`en` or `es` for a cell that is tagged with just one of them."""
    tagged = {"en", "es"}.intersection(cell.metadata.get("tags", []))
    return tagged.pop() if len(tagged) == 1 and cell.cell_type == "markdown" else None


def compose(source: Run | NotebookNode, path: Path, options: Options) -> Document:
    """The report of a run, or of a notebook's stored outputs."""
    notebook = source.notebook if isinstance(source, Run) else source
    cells = list(notebook.cells)
    provenance = source.provenance if isinstance(source, Run) else []
    if ends_with_provenance(notebook):
        provenance = cells.pop().outputs
    blocks = _body(cells, notebook, path.parent, options)
    titles = _take_titles(blocks) or [path.stem]
    top = min((block.level for block in blocks if isinstance(block, Heading)), default=1)
    for block in blocks:
        if isinstance(block, Heading):
            block.level -= top - 1
    blocks += _closing(provenance, notebook, path, options.lang, rerun=isinstance(source, Run))
    today = datetime.date.today()
    date = Text(
        f"{today.day} {_MONTHS.en.split()[today.month - 1]} {today.year}",
        f"{today.day} de {_MONTHS.es.split()[today.month - 1]} de {today.year}",
    )
    return Document(
        options.lang,
        [options.title] if options.title else titles,
        options.author or "",
        date.say(options.lang),
        blocks,
    )


def _body(
    cells: list[NotebookNode], notebook: NotebookNode, folder: Path, options: Options
) -> list[Block]:
    language = str(notebook.metadata.get("kernelspec", {}).get("language", "rust")).lower()
    pending = [
        cell
        for cell in reversed(cells)
        if options.lang == "both" or cell_lang(cell) in (None, options.lang)
    ]
    blocks: list[Block] = []
    while pending:
        cell = pending.pop()
        if cell.cell_type == "markdown":
            sections = _sections(cell, folder)
            if cell_lang(cell) == "en" and pending and cell_lang(pending[-1]) == "es":
                sections = _interleaved(sections, _sections(pending.pop(), folder))
            blocks += [
                block for block in sections if isinstance(block, Heading) or _has_content(block)
            ]
        elif cell.cell_type == "code":
            if options.code and cell.source.strip():
                solution = "solution" in cell.metadata.get("tags", [])
                blocks.append(Code(cell.source.strip("\n").rstrip(), language, solution))
            blocks += _outputs(cell.outputs, folder)
    return blocks


def _has_content(prose: Prose) -> bool:
    return bool(prose.tree.get_text().strip() or prose.tree.find(["img", "hr"]))


def _sections(cell: NotebookNode, folder: Path) -> list[Heading | Prose]:
    """A cell cut at its headings: prose, then a heading and its prose in turn."""
    prose = Prose(fragment(""))
    parts: list[Heading | Prose] = [prose]
    for node in list(from_markdown(cell.source, folder, cell.get("attachments")).children):
        if isinstance(node, Tag) and node.name in HEADINGS:
            prose = Prose(fragment(""))
            parts += [Heading(int(node.name[1]), node), prose]
        else:
            prose.tree.append(node)
    return parts


def _interleaved(
    english: list[Heading | Prose], spanish: list[Heading | Prose]
) -> list[Heading | Prose]:
    """One heading for both languages, and each passage followed by its translation."""
    for part in spanish:
        if isinstance(part, Prose):
            part.translation = True
    if len(english) != len(spanish):
        return english + spanish
    merged: list[Heading | Prose] = []
    for first, second in zip(english, spanish, strict=True):
        merged.append(first)
        if isinstance(first, Heading) and isinstance(second, Heading):
            if first.title.get_text() != second.title.get_text():
                first.translation = second.title
        else:
            merged.append(second)
    return merged


def _take_titles(blocks: list[Block]) -> list[str]:
    """Removes the opening `# Title` from the body, since it heads the whole report."""
    for at, block in enumerate(blocks):
        if isinstance(block, Heading):
            if block.level != 1:
                break
            del blocks[at]
            return [tag.get_text().strip() for tag in (block.title, block.translation) if tag]
    return []


def _outputs(outputs: list[NotebookNode], folder: Path) -> list[Block]:
    joined: list[NotebookNode] = []
    for output in outputs:
        # Jupyter may store one printout as several pieces.
        if output.get("name") == "stdout" and joined and joined[-1].get("name") == "stdout":
            joined[-1] = NotebookNode(output, text=joined[-1].text + output.text)
        elif output.get("name") != "stderr":
            joined.append(output)
    trees = (from_output(output, folder) for output in joined)
    return [Output(tree) for tree in trees if tree]


def _closing(
    provenance: list[NotebookNode], notebook: NotebookNode, path: Path, lang: Lang, *, rerun: bool
) -> list[Block]:
    titles = [fragment(title) for title in HOW_IT_WAS_MADE.each(lang)]
    views = _outputs(provenance, path.parent)
    for view in views:
        if isinstance(view, Output) and (own_heading := view.tree.find([*HEADINGS, "caption"])):
            own_heading.decompose()
    code = "\n".join(cell.source for cell in code_cells(notebook))
    digest = hashlib.sha256(code.encode()).hexdigest()[:16]
    if rerun:
        note = Text(
            f"{path.name} was run from top to bottom on a new kernel for this report. "
            f"The SHA-256 of its code starts with {digest}.",
            f"Para este informe, {path.name} se ejecutó de principio a fin en un kernel nuevo. "
            f"El SHA-256 de su código empieza por {digest}.",
        )
    else:
        note = Text(
            f"These are the outputs stored in {path.name}. It was not run for this report, so "
            "they may not match its code.",
            f"Estas son las salidas guardadas en {path.name}. No se ejecutó para este informe, "
            "así que podrían no corresponder a su código.",
        )
    if rerun and not provenance:
        machine = f"{platform.system()} {platform.machine()}"
        note = Text(
            f"{note.en} It does not use Cotejo, so no data checksum or seed was recorded. "
            f"Machine: {machine}, {os.cpu_count()} cores.",
            f"{note.es} No usa Cotejo, así que no se registraron sumas de verificación de datos "
            f"ni semillas. Máquina: {machine}, {os.cpu_count()} núcleos.",
        )
    passages = [
        Prose(fragment(f"<p>{html.escape(passage)}</p>"), translation=at > 0)
        for at, passage in enumerate(note.each(lang))
    ]
    return [Heading(1, *titles), *passages, *views]
