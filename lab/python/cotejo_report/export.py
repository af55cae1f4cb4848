"""Writes a report's files. Everything is rendered before the first one is replaced."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .blocks import Document
from .files import write_atomically
from .formulas import draw
from .language import Lang
from .markup import is_display
from .to_html import to_html
from .to_markdown import PICTURE_NAME, to_markdown
from .to_pdf import to_pdf

FORMATS = ("html", "pdf", "md")


def report_name(notebook: Path, lang: Lang) -> str:
    """Reports in different languages can share a folder."""
    return notebook.stem if lang == "both" else f"{notebook.stem}.{lang}"


def rendered(document: Document, kind: str, folder: str) -> tuple[bytes, dict[str, bytes]]:
    """The report, and the pictures that it expects in `folder`."""
    if kind == "md":
        text, pictures = to_markdown(document, folder)
        return text.encode(), pictures
    return to_pdf(document) if kind == "pdf" else to_html(document).encode(), {}


def write_report(document: Document, out: Path, name: str, formats: Sequence[str]) -> list[Path]:
    folder = out / f"{name}_files"
    pictures: dict[str, bytes] = {}
    reports: dict[Path, bytes] = {}
    for kind in formats:
        reports[out / f"{name}.{kind}"], its_pictures = rendered(document, kind, folder.name)
        pictures |= its_pictures
    for picture, content in pictures.items():
        write_atomically(folder / picture, content)
    for path, content in reports.items():
        write_atomically(path, content)
    if "md" in formats:
        for old in folder.glob("*"):
            if PICTURE_NAME.fullmatch(old.name) and old.name not in pictures:
                with suppress(OSError):
                    old.unlink()
    return list(reports)


def undrawn_formulas(document: Document) -> list[str]:
    """Formulas that HTML and PDF can show only as their LaTeX."""
    spans = (span for tree in document.trees() for span in tree.select(".math, .display-math"))
    return [span.get_text() for span in spans if draw(span.get_text(), is_display(span)) is None]
