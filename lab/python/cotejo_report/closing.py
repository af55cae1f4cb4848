"""The sections that follow a report's own: its code, and how it was made."""

import hashlib
import html
import os
import platform
from enum import Enum, auto
from pathlib import Path

from nbformat import NotebookNode

from .blocks import Block, Code, Heading, Output, PageBreak, Prose, bold_line, section
from .captions import LABEL
from .execute import code_cells
from .language import Lang, Text
from .markup import HEADINGS, fragment, plain_text

APPENDIX = Text("Appendix: the code", "Apéndice: el código")
LISTING = Text("Listing", "Listado")
HOW_IT_WAS_MADE = Text("How this report was made", "Cómo se hizo este informe")


class Outputs(Enum):
    """Where a report's results come from."""

    NEW_RUN = auto()
    STORED = auto()
    ON_SCREEN = auto()


def with_code_in_appendix(blocks: list[Block], lang: Lang) -> list[Block]:
    """Each listing names its section, and the figures and tables that it makes."""
    listings: list[Block] = []
    title = ""
    for block in blocks:
        if isinstance(block, Heading):
            title = " / ".join(map(plain_text, block.titles()))
        elif isinstance(block, Code):
            labels = (label for out in block.results for label in out.tree.select(f".{LABEL}"))
            made = ", ".join(label.get_text().rstrip(".") for label in labels)
            name = f"{LISTING.say(lang)} {len(listings) // 2 + 1}."
            listings += [bold_line(f"{name} {title} {made and f'({made})'}".strip()), block]
    body: list[Block] = [block for block in blocks if not isinstance(block, Code)]
    return [*body, PageBreak(), section(APPENDIX, lang), *listings] if listings else body


def how_it_was_made(
    provenance: list[Output], notebook: NotebookNode, path: Path, lang: Lang, outputs: Outputs
) -> list[Block]:
    for view in provenance:
        if own_heading := view.tree.find([*HEADINGS, "caption"]):
            own_heading.decompose()
    sentences = [_origin(notebook, path, outputs)]
    if outputs is Outputs.NEW_RUN and not provenance:
        machine = f"{platform.system()} {platform.machine()}"
        unrecorded = Text(
            "It does not use Cotejo, so no data checksum or seed was recorded. "
            f"Machine: {machine}, {os.cpu_count()} cores.",
            "No usa Cotejo, así que no se registraron sumas de verificación de datos ni semillas. "
            f"Máquina: {machine}, {os.cpu_count()} núcleos.",
        )
        sentences.append(unrecorded)
    unrun = sum(not cell.execution_count and not cell.outputs for cell in code_cells(notebook))
    if outputs is Outputs.ON_SCREEN and unrun:
        sentences.append(
            Text(f"Code cells not run: {unrun}.", f"Celdas de código sin ejecutar: {unrun}.")
        )
    passages = map(" ".join, zip(*(sentence.each(lang) for sentence in sentences), strict=True))
    note = [
        Prose(fragment(f"<p>{html.escape(passage)}</p>"), translation=at > 0)
        for at, passage in enumerate(passages)
    ]
    return [section(HOW_IT_WAS_MADE, lang), *note, *provenance]


def _origin(notebook: NotebookNode, path: Path, outputs: Outputs) -> Text:
    if outputs is Outputs.ON_SCREEN:
        return Text(
            f"These are the results that {path.name} showed when it was exported. Exporting runs "
            "no cell, so each result is from the last time that its cell was run.",
            f"Estos son los resultados que mostraba {path.name} al exportarlo. Exportar no ejecuta "
            "ninguna celda, así que cada resultado es el de la última vez que se ejecutó la suya.",
        )
    if outputs is Outputs.STORED:
        return Text(
            f"These are the outputs stored in {path.name}. It was not run for this report, so "
            "they may not match its code.",
            f"Estas son las salidas guardadas en {path.name}. No se ejecutó para este informe, "
            "así que podrían no corresponder a su código.",
        )
    code = "\n".join(cell.source for cell in code_cells(notebook))
    digest = hashlib.sha256(code.encode()).hexdigest()[:16]
    return Text(
        f"{path.name} was run from top to bottom on a new kernel for this report. "
        f"The SHA-256 of its code starts with {digest}.",
        f"Para este informe, {path.name} se ejecutó de principio a fin en un kernel nuevo. "
        f"El SHA-256 de su código empieza por {digest}.",
    )
