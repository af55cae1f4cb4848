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

from .document import (
    CONTENTS,
    SIMULATED,
    SOLUTION,
    Block,
    Code,
    Document,
    Heading,
    Output,
    Solution,
)
from .formulas import draw
from .markup import code_language, is_display

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def to_html(document: Document) -> str:
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    title, *translation = map(escape, document.titles)
    header = [f"<h1>{title}</h1>", *(f'<p class="subtitle" lang="es">{t}</p>' for t in translation)]
    if document.author:
        header.append(f'<p class="author">{escape(document.author)}</p>')
    header.append(f'<p class="date">{document.date}</p>')
    if document.is_simulated():
        header.append(f'<p class="cotejo-simulated">{SIMULATED.say(document.lang, "<br>")}</p>')
    body = "\n".join(_block(block, at, document) for at, block in enumerate(document.blocks))
    return f"""<!DOCTYPE html>
<html lang="{document.main_lang()}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="author" content="{escape(document.author)}">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>{"".join(header)}</header>
{_contents(document)}
<main>
{body}
</main>
</body>
</html>
"""


def _contents(document: Document) -> str:
    entries = "".join(
        f'<li class="level-{block.level}"><a href="#section-{at}">{_titles(block, document)}</a>'
        for at, block in enumerate(document.blocks)
        if isinstance(block, Heading) and block.level <= 2
    )
    return f"<nav><h2>{CONTENTS.say(document.lang)}</h2><ul>{entries}</ul></nav>"


def _titles(heading: Heading, document: Document) -> str:
    titles = _finished(heading.title, document, links=False)
    if heading.translation:
        spanish = _finished(heading.translation, document, links=False)
        titles += f' <span class="translation" lang="es">{spanish}</span>'
    return titles


def _block(block: Block, at: int, document: Document) -> str:
    if isinstance(block, Heading):
        tag = f"h{min(block.level + 1, 6)}"
        return f'<{tag} id="section-{at}">{_titles(block, document)}</{tag}>'
    if isinstance(block, Code):
        return _highlighted(block.source, block.language)
    if isinstance(block, Solution):
        parts = "".join(_block(part, at, document) for part in block.parts)
        state = " open" if document.options.solutions == "inline" else ""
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
            titles = (tag.get_text() for tag in (block.title, block.translation) if tag)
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
