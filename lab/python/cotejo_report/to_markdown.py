"""A report as Markdown, with its pictures as files in a folder beside it."""

import hashlib
import re
import textwrap
from urllib.parse import quote

from bs4 import Tag
from markdownify import MarkdownConverter

from .blocks import ABSTRACT, Code, Document, Heading, PageBreak, Printed
from .cells import fenced
from .markup import (
    FOOTNOTE_MARK,
    classes,
    code_language,
    is_display,
    is_formula,
    picture_file,
    picture_of,
)

# Names follow contents, so a new report's pictures never overwrite those of the last one.
PICTURE_NAME = re.compile(r"figure-\d+-[0-9a-f]{8}\.\w+")


def to_markdown(document: Document, folder: str) -> tuple[str, dict[str, bytes]]:
    """The text, and the files that it expects in `folder`."""
    writer = _Writer(folder)
    parts = _cover(document, writer)
    parts += [_block(block, writer) for block in document.on_paper()]
    for number, note in enumerate(document.footnotes, 1):
        parts.append(f"[^{number}]: {textwrap.indent(writer.inside(note), '    ').lstrip()}")
    return "\n\n".join(filter(None, parts)) + "\n", writer.pictures


def _cover(document: Document, writer: "_Writer") -> list[str]:
    def bold(*texts: str) -> list[str]:
        return [f"**{_escaped(text)}**" for text in texts if text]

    cover, (title, *translation) = document.cover, document.titles
    abstract = cover.abstract_paragraphs()
    return [
        cover.logo and writer.convert(str(picture_of(cover.logo))).strip(),
        *map(_escaped, [*cover.institute, cover.course]),
        f"# {_escaped(title)}",
        *bold(*translation, cover.subtitle),
        *map(_escaped, [*cover.author, cover.date_in(document.lang)]),
        *bold(ABSTRACT.say(document.lang) if abstract else ""),
        *map(_escaped, abstract),
        *(f"> {warning}" for warning in bold(*document.warnings())),
    ]


def _block(block: Printed, writer: "_Writer") -> str:
    if isinstance(block, Heading):
        return f"{'#' * min(block.level + 1, 6)} {' / '.join(map(writer.inside, block.titles()))}"
    if isinstance(block, Code):
        return fenced(block.source, block.language)
    if isinstance(block, PageBreak):
        return '<div style="page-break-after: always"></div>'
    return writer.inside(block.tree)


def _escaped(text: str) -> str:
    text = re.sub(r"[\\`*\[\]<>|~$]|&(?=#?\w+;)|(?<!\w)_|_(?![^\W_])", r"\\\g<0>", text)
    text = re.sub(r"\s+", " ", text)
    # What would start a heading or a list, were it to open a line.
    text = re.sub(r"^( ?)(#+|[-+=]+)(?= |$)", r"\1\\\2", text)
    return re.sub(r"^( ?\d+)([.)])(?= )", r"\1\\\2", text)


class _Writer(MarkdownConverter):
    """markdownify calls `convert_<tag>` with a tag and the Markdown of its children."""

    def __init__(self, folder: str) -> None:
        super().__init__(heading_style="atx", bullets="-")
        self.folder = folder
        self.pictures: dict[str, bytes] = {}

    def inside(self, tag: Tag) -> str:
        return self.convert(tag.decode_contents()).strip()

    def escape(self, text: str, parent_tags: set[str]) -> str:
        return _escaped(text)

    def convert_span(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if not is_formula(el):
            return text
        latex = el.get_text()
        if "_inline" in parent_tags:
            latex = latex.replace(r"\|", r"\Vert ").replace("|", r"\vert ")
        elif is_display(el):
            return f"\n\n$$\n{latex}\n$$\n\n"
        return f"${' '.join(latex.split())}$"

    def convert_sup(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"[^{text}]" if FOOTNOTE_MARK in classes(el) else text

    def convert_pre(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "_inline" in parent_tags:
            return _escaped(el.get_text())
        return f"\n\n{fenced(el.get_text().rstrip(), code_language(el) or 'text')}\n\n"

    def convert_img(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        extension, content = picture_file(el)
        digest = hashlib.sha256(content).hexdigest()[:8]
        name = f"figure-{len(self.pictures) + 1:02}-{digest}.{extension}"
        self.pictures[name] = content
        picture = f"![{_escaped(str(el.get('alt', '')))}]({quote(self.folder)}/{name})"
        return picture if parent_tags & {"p", "_inline", "li", "a"} else f"\n\n{picture}\n\n"

    def convert_br(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        """A table cell or a caption has one line, so its two languages go side by side."""
        return " / " if parent_tags & {"_inline", "caption"} else "\\\n"

    def convert_div(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "cotejo-notice" in classes(el):
            text = "\n".join(f"> {line}".rstrip() for line in text.strip().splitlines())
        return f"\n\n{text.strip()}\n\n"

    def convert_caption(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"\n\n**{' '.join(text.split())}**\n\n" if text.strip() else ""

    convert_summary = convert_figcaption = convert_caption

    def convert_hN(self, n: int, el: Tag, text: str, parent_tags: set[str]) -> str:
        """Headings within an output are not sections of the report."""
        return self.convert_caption(el, text, parent_tags)

    def convert_td(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        # A bar ends a table cell even inside a code span.
        cell = re.sub(r"(?<!\\)\|", r"\\|", " ".join(text.split()))
        span = str(el.get("colspan", ""))
        return f" {cell}" + " |" * (min(int(span), 100) if span.isdecimal() else 1)

    convert_th = convert_td
