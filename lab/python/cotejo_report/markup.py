"""Turns Markdown cells and outputs into one small, safe dialect of HTML.

Every format is written from this dialect. In it nothing runs, every picture is a data URI, and a
formula is `<span class="math">` (or `display-math`) around its LaTeX. A footnote's mark holds its
label, and so does the first `<span>` of its text.
"""

import base64
import copy
import html
import mimetypes
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote, unquote_to_bytes, urlsplit

import nh3
from bs4 import BeautifulSoup, Tag
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.footnote import footnote_plugin
from nbformat import NotebookNode

from .kernel import ANSI_CODE

HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
FOOTNOTE_MARK = "cotejo-footnote-mark"
FOOTNOTE_TEXT = "cotejo-footnote-text"
PAGE_BREAK = "cotejo-page-break"
PICTURES = {
    "image/svg+xml": "svg",
    "image/png": "png",
    "image/jpeg": "jpg",
    "image/gif": "gif",
    "image/webp": "webp",
}
_TAGS = {
    *HEADINGS,
    *("p", "div", "span", "br", "hr", "pre", "blockquote", "details", "summary", "center"),
    *("a", "b", "strong", "i", "em", "u", "s", "del", "code", "kbd", "small", "sub", "sup"),
    *("ul", "ol", "li", "dl", "dt", "dd", "img", "figure", "figcaption", "section"),
    *("table", "caption", "thead", "tbody", "tfoot", "tr", "th", "td"),
}
_ATTRIBUTES = {
    "*": {"style", "class", "lang"},
    "a": {"href"},
    "img": {"src", "alt", "width"},
    "ol": {"start"},
    "td": {"colspan", "rowspan"},
    "th": {"colspan", "rowspan", "scope"},
}
_KEPT_CLASS = re.compile(r"(cotejo|language)-[\w+-]+")
_CODE_OR_FORMULA = re.compile(
    r"""
      ^[ \t>]*(?P<fence>`{3,}|~{3,})[^`\n]*\n.*?(?:^[ \t>]*(?P=fence)|\Z)
    | (?P<ticks>`+)(?:(?!\n\n).)+?(?P=ticks)
    | ^[ ]{0,3}(?P<page_break>
          \\(?:newpage|pagebreak|clearpage) | \{\{<[ ]*pagebreak[ ]*>\}\}
        | <div[ ]style="(?:page-)?break-(?:after|before):[ ]*(?:always|page);?"></div>
      )[ \t]*$
    | (?P<display>\$\$.+?\$\$ | \\begin\{(?P<environment>[a-z]+\*?)\}.+?\\end\{(?P=environment)\})
    | \\.
    | (?P<inline>\$(?:\\.|(?!\n\n)[^$\\`])+\$(?!\d))
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_PLACEHOLDER = re.compile("\ue000(\\d+)\ue001")
_NOT_A_TAG = re.compile(rf"<(?!!--|/?(?:{'|'.join(_TAGS)})[\s/>])", re.IGNORECASE)
_FOOTNOTE_MARKUP = {
    "footnote_ref": f'<sup class="{FOOTNOTE_MARK}">{{label}}</sup>',
    "footnote_reference_open": f'<div class="{FOOTNOTE_TEXT}"><span>{{label}}</span>',
    "footnote_reference_close": "</div>",
}


def _footnote_markup(_renderer: object, tokens: Sequence[Token], at: int, *_: object) -> str:
    label = html.escape(tokens[at].meta.get("label", ""))
    return _FOOTNOTE_MARKUP[tokens[at].type].format(label=label)


_MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
# A mark's text may be in another cell, so `footnotes.py` joins them later.
_MARKDOWN.use(footnote_plugin, inline=False, move_to_end=False, always_match_refs=True)
for _kind in _FOOTNOTE_MARKUP:
    _MARKDOWN.add_render_rule(_kind, _footnote_markup)


def fragment(markup: str) -> BeautifulSoup:
    return BeautifulSoup(markup, "html.parser")


def from_markdown(
    source: str, folder: Path, attachments: Mapping[str, Any] | None = None
) -> BeautifulSoup:
    formulas: list[str] = []

    # As in Jupyter, formulas are set aside first, so that their `_`, `*` and `|` stay theirs.
    def set_aside(match: re.Match[str]) -> str:
        if match["page_break"]:
            return f'\n<hr class="{PAGE_BREAK}">\n'
        if not (match["display"] or match["inline"]):
            return match[0]
        formulas.append(match[0])
        return f"\ue000{len(formulas) - 1}\ue001"

    source = _CODE_OR_FORMULA.sub(set_aside, source.replace("\ue000", ""))
    markup = re.sub(r"(?is)<style\b.*?</style>", "", _svg_as_img(_MARKDOWN.render(source)))
    # `Vec<f64>` or `<script>` in a sentence is text, which the sanitiser would swallow.
    tree = _sanitised(_NOT_A_TAG.sub("&lt;", markup), folder, attachments or {})
    for text in tree.find_all(string=_PLACEHOLDER):
        as_typed = text.find_parent(["code", "pre"]) is not None
        parts = _PLACEHOLDER.split(html.escape(str(text)))
        for at in range(1, len(parts), 2):
            typed = formulas[int(parts[at])]
            parts[at] = html.escape(typed) if as_typed else _formula_span(typed)
        text.replace_with(fragment("".join(parts)))
    for picture in tree.select("img[alt]"):
        picture["alt"] = _PLACEHOLDER.sub(lambda m: formulas[int(m[1])], str(picture["alt"]))
    return tree


def from_output(output: NotebookNode, folder: Path) -> BeautifulSoup | None:
    """The richest form of an output that a report can hold. Stderr is progress, so it has none."""
    if output.output_type == "stream":
        return preformatted(output.text) if output.name == "stdout" else None
    if output.output_type == "error":
        said = preformatted("\n".join(output.traceback) or f"{output.ename}: {output.evalue}")
        return fragment(f'<div class="cotejo-notice cotejo-error">{said}</div>')
    data = output.get("data", {})
    if "text/html" in data:
        tree = _sanitised(_svg_as_img(data["text/html"]), folder, {})
        if tree.get_text().strip() or tree.find("img"):
            return tree
    if source := _picture_in(data):
        alt = html.escape(data.get("text/plain", ""))
        return fragment(f'<img src="{html.escape(source)}" alt="{alt}">')
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return from_markdown(data[kind], folder)
    return preformatted(data["text/plain"]) if "text/plain" in data else None


def preformatted(text: str) -> BeautifulSoup:
    visible = re.sub(r"[\x00-\x08\x0b-\x1f]", "", ANSI_CODE.sub("", text))
    return fragment(f"<pre>{html.escape(visible.rstrip())}</pre>")


def is_page_break(source: str) -> bool:
    found = _CODE_OR_FORMULA.fullmatch(source.strip())
    return bool(found and found["page_break"])


def plain_text(tag: Tag) -> str:
    """Its words, without the marks of footnotes."""
    words = copy.copy(tag)
    for mark in words.select(f".{FOOTNOTE_MARK}"):
        mark.decompose()
    return words.get_text().strip()


def picture_of(source: str) -> Tag:
    return Tag(name="img", attrs={"src": source, "alt": ""}, can_be_empty_element=True)


def classes(tag: Tag) -> list[str]:
    return [name for name in tag.get_attribute_list("class") if name]


def code_language(pre: Tag) -> str:
    names = classes(pre.code) if pre.code else []
    return next((name[9:] for name in names if name.startswith("language-")), "")


def is_formula(tag: Tag) -> bool:
    return tag.name == "span" and classes(tag) in (["math"], ["display-math"])


def is_display(formula: Tag) -> bool:
    return classes(formula) == ["display-math"]


def picture_file(picture: Tag) -> tuple[str, bytes]:
    """The extension and the bytes of an `<img>`."""
    header, _, payload = str(picture["src"]).partition(",")
    content = unquote_to_bytes(payload)
    if header.endswith(";base64"):
        content = base64.b64decode(content + b"==")
    return PICTURES[header.removeprefix("data:").partition(";")[0]], content


def _formula_span(typed: str) -> str:
    inline = typed.startswith("$") and not typed.startswith("$$")
    marks = 1 if inline else 2 if typed.startswith("$$") else 0
    latex = html.escape(typed[marks : len(typed) - marks].strip())
    return f'<span class="{"math" if inline else "display-math"}">{latex}</span>'


def _sanitised(markup: str, folder: Path, attachments: Mapping[str, Any]) -> BeautifulSoup:
    tree = fragment(
        nh3.clean(
            markup,
            tags=_TAGS,
            attributes=_ATTRIBUTES,
            attribute_filter=_filter_classes,
            url_schemes={"http", "https", "mailto", "data", "attachment"},
            filter_style_properties={"text-align", "font-weight", "font-style"},
        )
    )
    for link in tree.select("a"):
        # A report travels alone, so links to the files around the notebook would be dead.
        if not re.match(r"https?:|mailto:|#", str(link.get("href", ""))):
            link.name, link.attrs = "em", {}
    for picture in tree.select("img"):
        source = str(picture.get("src", ""))
        try:
            picture["src"] = embedded(source, folder, attachments)
        except (OSError, KeyError, ValueError):
            name = str(picture.get("alt") or source[:200])
            stand_in = tree.new_tag("em", string=f"[{name}]")
            if source.startswith(("http:", "https:")):
                stand_in = tree.new_tag("a", href=source, string=name)
            picture.replace_with(stand_in)
    return tree


def _filter_classes(_tag: str, attribute: str, value: str) -> str | None:
    if attribute != "class":
        return value
    return " ".join(filter(_KEPT_CLASS.fullmatch, value.split())) or None


def embedded(source: str, folder: Path, attachments: Mapping[str, Any]) -> str:
    """A picture's data URI. Raises OSError, KeyError or ValueError where there is none."""
    uri = _as_data(source, folder, attachments)
    picture_file(picture_of(uri))
    return uri


def _as_data(source: str, folder: Path, attachments: Mapping[str, Any]) -> str:
    if source.startswith("data:"):
        return source
    if source.startswith("attachment:"):
        return _picture_in(attachments[unquote(source.partition(":")[2])]) or ""
    kind = mimetypes.guess_type(source)[0]
    if kind not in PICTURES or urlsplit(source).netloc:
        raise ValueError(source)
    return _data_uri(kind, (folder / unquote(source)).read_bytes())


def _picture_in(bundle: Mapping[str, str]) -> str | None:
    for kind in PICTURES:
        if content := bundle.get(kind):
            if "<" in content:
                return _data_uri(kind, content.encode())
            return f"data:{kind};base64,{''.join(content.split())}"
    return None


def _data_uri(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _svg_as_img(markup: str) -> str:
    """Inline drawings, such as those of plotters, become pictures: no script runs in one."""
    for start, end in reversed(list(_outer_svgs(markup))):
        svg = markup[start:end]
        if "xmlns=" not in svg.partition(">")[0]:
            svg = '<svg xmlns="http://www.w3.org/2000/svg"' + svg[4:]
        source = _data_uri("image/svg+xml", svg.encode())
        markup = f'{markup[:start]}<img alt="" src="{source}">{markup[end:]}'
    return markup


def _outer_svgs(markup: str) -> Iterator[tuple[int, int]]:
    opened: list[int] = []
    for tag in re.finditer(r"<svg\b[^>]*(?<!/)>|</svg>", markup):
        if tag[0] != "</svg>":
            opened.append(tag.start())
        elif opened:
            start = opened.pop()
            if not opened:
                yield start, tag.end()
