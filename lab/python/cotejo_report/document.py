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

from .cells import cell_lang, cells_in, exercise_title, has_tag, output_in
from .edition import in_one_language
from .execute import Run, code_cells, ends_with_provenance
from .language import Lang, Text
from .markup import HEADINGS, fragment, from_markdown, from_output

CONTENTS = Text("Contents", "Contenido")
SOLUTION = Text("Solution", "Solución")
SOLUTIONS = Text("Solutions", "Soluciones")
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


@dataclass
class Output:
    tree: Tag


@dataclass
class Solution:
    """`exercise` names what it solves, for when it is shown far from it."""

    exercise: str
    parts: list[Code | Output]


Block = Heading | Prose | Code | Output | Solution


@dataclass(frozen=True)
class Options:
    lang: Lang = "both"
    code: bool = True
    title: str | None = None
    author: str | None = None
    paper: str = "a4"
    solutions: str = "apart"


@dataclass
class Document:
    lang: Lang
    titles: list[str]
    author: str
    date: str
    blocks: list[Block]
    options: Options

    def main_lang(self) -> str:
        return "es" if self.lang == "es" else "en"

    def trees(self) -> list[Tag]:
        """The markup of every block that has some."""
        blocks = _unfolded(self.blocks)
        found = [block.tree for block in blocks if isinstance(block, Prose | Output)]
        return found + [block.title for block in blocks if isinstance(block, Heading)]

    def on_paper(self) -> list[Heading | Prose | Code | Output]:
        """The blocks for a format that cannot fold a solution away."""
        solutions = [block for block in self.blocks if isinstance(block, Solution)]
        if self.options.solutions == "inline" or not solutions:
            return _unfolded(self.blocks, SOLUTION.say(self.lang))
        rest = [block for block in self.blocks if not isinstance(block, Solution)]
        closing = max(at for at, block in enumerate(rest) if isinstance(block, Heading))
        heading = Heading(1, *map(fragment, SOLUTIONS.each(self.lang)))
        return [*rest[:closing], heading, *_unfolded([*solutions]), *rest[closing:]]

    def is_simulated(self) -> bool:
        return any(tree.select_one(".cotejo-simulated") for tree in self.trees())


def _unfolded(blocks: list[Block], label: str = "") -> list[Heading | Prose | Code | Output]:
    flat: list[Heading | Prose | Code | Output] = []
    for block in blocks:
        if isinstance(block, Solution):
            title = html.escape(label or block.exercise)
            flat += [Prose(fragment(f"<p><strong>{title}</strong></p>")), *block.parts]
        else:
            flat.append(block)
    return flat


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
        options,
    )


def _body(
    cells: list[NotebookNode], notebook: NotebookNode, folder: Path, options: Options
) -> list[Block]:
    language = str(notebook.metadata.get("kernelspec", {}).get("language", "rust")).lower()
    pending = cells_in(cells, options.lang)[::-1]
    blocks: list[Block] = []
    exercise = SOLUTION.say(options.lang)
    while pending:
        cell = pending.pop()
        if cell.cell_type == "markdown":
            sections = _sections(cell, folder)
            titles = [exercise_title(cell)]
            if cell_lang(cell) == "en" and pending and cell_lang(pending[-1]) == "es":
                titles.append(exercise_title(pending[-1]))
                sections = _interleaved(sections, _sections(pending.pop(), folder))
            exercise = " / ".join(filter(None, titles)) or exercise
            blocks += [
                block for block in sections if isinstance(block, Heading) or _has_content(block)
            ]
        elif cell.cell_type == "code":
            parts: list[Code | Output] = []
            # A check's code would give the answer away.
            if options.code and cell.source.strip() and not has_tag(cell, "check"):
                source = cell.source.strip("\n").rstrip()
                parts.append(Code(in_one_language(source, options.lang), language))
            parts += _outputs([output_in(out, options.lang) for out in cell.outputs], folder)
            if not has_tag(cell, "solution"):
                blocks += parts
            elif parts and options.solutions != "none":
                blocks.append(Solution(exercise, parts))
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


def _outputs(outputs: list[NotebookNode], folder: Path) -> list[Output]:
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
        if own_heading := view.tree.find([*HEADINGS, "caption"]):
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
