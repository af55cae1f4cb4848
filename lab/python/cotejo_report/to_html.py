"""A report as one HTML file that loads nothing else."""

import copy
from html import escape
from importlib.resources import files
from urllib.parse import unquote

from bs4 import Tag
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from .blocks import (
    ABSTRACT,
    CONTENTS,
    SOLUTION,
    Block,
    Code,
    Document,
    Heading,
    Output,
    PageBreak,
    Solution,
)
from .formulas import draw
from .markup import FOOTNOTE_MARK, PAGE_BREAK, code_language, is_display, plain_text

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def to_html(document: Document) -> str:
    blocks = "\n".join(_block(block, at, document) for at, block in enumerate(document.blocks))
    body = (
        f"<header>{_cover(document)}</header>\n{_contents(document)}\n"
        f"<main>\n{blocks}\n{_footnotes(document)}</main>"
    )
    return page(document.titles[0], ", ".join(document.cover.author), document.main_lang(), body)


def page(title: str, author: str, lang: str, body: str) -> str:
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="{lang}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="author" content="{escape(author)}">
<title>{escape(title)}</title>
<style>
{style}</style>
</head>
<body>
{body}
</body>
</html>
"""


def _cover(document: Document) -> str:
    def lines(attributes: str, *texts: str) -> str:
        return "".join(f"<p {attributes}>{escape(text)}</p>" for text in texts if text)

    cover, (title, *translation) = document.cover, document.titles
    parts = [
        cover.logo and f'<img class="logo" alt="" src="{escape(cover.logo)}">',
        lines('class="institute"', *cover.institute),
        lines('class="course"', cover.course),
        f"<h1>{escape(title)}</h1>",
        lines('class="subtitle" lang="es"', *translation),
        lines('class="subtitle"', cover.subtitle),
        lines('class="author"', *cover.author),
        lines('class="date"', cover.date_in(document.lang)),
    ]
    if abstract := lines("", *cover.abstract_paragraphs()):
        heading = f"<h2>{ABSTRACT.say(document.lang)}</h2>"
        parts.append(f'<section class="abstract">{heading}{abstract}</section>')
    kind = "cotejo-simulated" if document.is_simulated() else "cotejo-notice"
    return "".join([*parts, lines(f'class="{kind}"', *document.warnings())])


def _footnotes(document: Document) -> str:
    notes = "".join(
        f'<li id="footnote-{number}">{_finished(note, document)}</li>'
        for number, note in enumerate(document.footnotes, 1)
    )
    return notes and f'<ol class="footnotes">{notes}</ol>\n'


def _contents(document: Document) -> str:
    entries = "".join(
        f'<li class="level-{block.level}"><a href="#section-{at}">'
        f"{_titles(block, document, in_contents=True)}</a>"
        for at, block in enumerate(document.blocks)
        if isinstance(block, Heading) and block.level <= 2
    )
    return f"<nav><h2>{CONTENTS.say(document.lang)}</h2><ul>{entries}</ul></nav>"


def _titles(heading: Heading, document: Document, *, in_contents: bool = False) -> str:
    titles = _finished(heading.title, document, links=not in_contents)
    if heading.translation:
        spanish = _finished(heading.translation, document, links=not in_contents)
        titles += f' <span class="translation" lang="es">{spanish}</span>'
    return titles


def _block(block: Block, at: int, document: Document) -> str:
    if isinstance(block, Heading):
        tag = f"h{min(block.level + 1, 6)}"
        return f'<{tag} id="section-{at}">{_titles(block, document)}</{tag}>'
    if isinstance(block, PageBreak):
        return f'<hr class="{PAGE_BREAK}">'
    if isinstance(block, Code):
        return _highlighted(block.source, block.language)
    if isinstance(block, Solution):
        parts = "".join(_block(part, at, document) for part in block.parts)
        state = " open" if document.has_inline_solutions else ""
        return f"<details{state}><summary>{SOLUTION.say(document.lang)}</summary>{parts}</details>"
    if isinstance(block, Output):
        return f'<div class="output">{_finished(block.tree, document)}</div>'
    attributes = 'class="prose translation" lang="es"' if block.translation else 'class="prose"'
    return f"<div {attributes}>{_finished(block.tree, document)}</div>"


def _highlighted(source: str, language: str) -> str:
    try:
        lexer = get_lexer_by_name(language, stripnl=False)
        code = highlight(source, lexer, HtmlFormatter(nowrap=True)).rstrip("\n")
    except ClassNotFound:
        code = escape(source)
    return f'<pre class="code"><code>{code}</code></pre>'


def _finished(original: Tag, document: Document, *, links: bool = True) -> str:
    tree = copy.copy(original)
    for link in tree.select("a"):
        target = _resolved(str(link["href"]), document)
        if links and target:
            link["href"] = target
        else:
            link.unwrap()
    for mark in tree.select(f".{FOOTNOTE_MARK}"):
        if links:
            mark.wrap(Tag(name="a", attrs={"href": f"#footnote-{mark.get_text()}"}))
        else:
            mark.decompose()
    for table in tree.select("table"):
        table.wrap(Tag(name="div", attrs={"class": "scroll"}))
    # These go in as text: parsing them as HTML would change the case of SVG's attributes.
    ready: dict[str, str] = {}
    for tag in tree.select("span.math, span.display-math, pre:has(> code)"):
        key = f"\ue000{len(ready)}\ue001"
        is_code = tag.name == "pre"
        ready[key] = (
            _highlighted(tag.get_text().rstrip(), code_language(tag)) if is_code else _formula(tag)
        )
        tag.replace_with(key)
    markup = tree.decode_contents()
    for key, replacement in ready.items():
        markup = markup.replace(key, replacement)
    return markup


def _resolved(href: str, document: Document) -> str | None:
    """Jupyter's `#A-heading` becomes the id that the heading has here."""
    if not href.startswith("#"):
        return href
    wanted = unquote(href[1:]).casefold()
    for at, block in enumerate(document.blocks):
        if isinstance(block, Heading):
            titles = map(plain_text, block.titles())
            if wanted in (title.replace(" ", "-").casefold() for title in titles):
                return f"#section-{at}"
    return None


def _formula(span: Tag) -> str:
    latex, display = span.get_text(), is_display(span)
    formula = draw(latex, display)
    if formula is None:
        return f"<code>{escape(latex)}</code>"
    style = f"width:{formula.width:.2f}em;vertical-align:{-formula.depth:.2f}em"
    svg = formula.svg(f'role="img" aria-label="{escape(latex)}" style="{style}"')
    return f'<span class="{"display-math" if display else "math"}">{svg}</span>'
