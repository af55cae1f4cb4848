"""A report as a PDF, typeset by Typst. All text reaches Typst as string literals, never as code."""

import re
import tempfile
from importlib.resources import files
from itertools import zip_longest
from pathlib import Path

import typst
from bs4 import Tag
from bs4.element import PageElement

from .blocks import ABSTRACT, CONTENTS, Code, Document, Heading, Output, PageBreak, Printed
from .captions import LABEL
from .formulas import draw
from .language import ReportError, Text
from .markup import (
    FOOTNOTE_MARK,
    HEADINGS,
    classes,
    code_language,
    is_display,
    is_formula,
    picture_file,
    picture_of,
)

_FUNCTIONS = {
    **dict.fromkeys(["b", "strong"], "strong"),
    **dict.fromkeys(["i", "em"], "emph"),
    **dict.fromkeys(["s", "del"], "strike"),
    **dict.fromkeys([*HEADINGS, "summary", "dt"], "minor-heading"),
    **dict.fromkeys(["blockquote", "dd"], "aside"),
    "small": "note",
    "figure": "whole-figure",
    "figcaption": "figure-caption",
    "u": "underline",
    "sub": "sub",
    "sup": "super",
}
# The first class that an element has decides.
_CLASS_FUNCTIONS = {
    "cotejo-remark": "remark",
    "cotejo-simulated": "simulated",
    "cotejo-notice": "notice",
    "cotejo-note": "note",
    LABEL: "caption-label",
}
_PARAGRAPHS = {"p", "div", "section", "figure", "figcaption", "details", "center"}
# The last one ships with ziafont, so a machine without fonts still draws a chart's text.
_CHART_FONTS = "Helvetica, Arial, Liberation Sans, DejaVu Sans"
_MOST_SPANNED = 100
_PAPERS = {"a4": "a4", "letter": "us-letter"}


def to_pdf(document: Document) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        writer = _Writer(Path(folder), document)
        main = Path(folder, "report.typ")
        template = files(__package__).joinpath("report.typ").read_text(encoding="utf-8")
        main.write_text(template + writer.document(), encoding="utf-8")
        try:
            return typst.compile(main, font_paths=[Path(str(files("ziafont") / "fonts"))])
        except typst.TypstError as error:
            raise ReportError(
                Text(
                    "The PDF could not be typeset. Check the notebook's pictures and logo, or "
                    "export it as HTML.",
                    "No se pudo componer el PDF. Revisa las imágenes y el logotipo del cuaderno, "
                    "o expórtalo como HTML.",
                ),
                error.message,
            ) from error


def _string(text: str) -> str:
    return '"' + re.sub(r'["\\\x00-\x1f]', lambda char: f"\\u{{{ord(char[0]):x}}}", text) + '"'


def _array(items: list[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _strings(texts: list[str]) -> str:
    return _array([_string(text) for text in texts if text])


def _with_chart_fonts(svg: bytes) -> bytes:
    """Typst has no generic `sans-serif`."""
    generic = rb"""(font-family\s*[=:][^<>=;]*?)sans-serif"""
    return re.sub(generic, rb"\1" + _CHART_FONTS.encode(), svg)


def _grid(table: Tag) -> list[list[Tag | None]]:
    """The table's cells as a rectangle, with None where a span or a short row leaves a gap."""
    rows = [row for row in table.select("tr") if row.find_parent("table") is table]
    placed: dict[tuple[int, int], Tag | None] = {}
    for y, row in enumerate(rows):
        x = 0
        for cell in row.select(":scope > td, :scope > th"):
            while (y, x) in placed:
                x += 1
            spans = (str(cell.get(name, "")) for name in ("rowspan", "colspan"))
            down, across = (min(int(n), _MOST_SPANNED) if n.isdecimal() else 1 for n in spans)
            placed |= {(y + dy, x + dx): None for dy in range(down) for dx in range(across)}
            placed[y, x] = cell
    width = max((x + 1 for _, x in placed), default=0)
    return [[placed.get((y, x)) for x in range(width)] for y in range(len(rows))]


class _Writer:
    """Writes Typst markup that calls the functions of report.typ, and the pictures it needs."""

    def __init__(self, folder: Path, document: Document) -> None:
        self._folder = folder
        self._document = document
        self._files: dict[bytes, str] = {}
        self._footnotes = {str(n): note for n, note in enumerate(document.footnotes, 1)}

    def document(self) -> str:
        document, cover = self._document, self._document.cover
        arguments = {
            "titles": _strings(document.titles),
            "subtitle": _string(cover.subtitle),
            "authors": _strings(cover.author),
            "institutes": _strings(cover.institute),
            "course": _string(cover.course),
            "date": _string(cover.date_in(document.lang)),
            "logo": self._picture_file(picture_of(cover.logo)) if cover.logo else "none",
            "abstract-title": _string(ABSTRACT.say(document.lang)),
            "abstract": _strings(cover.abstract_paragraphs()),
            "warnings": _strings(document.warnings()),
            "paper": _string(_PAPERS[cover.papersize]),
            "lang": _string(document.main_lang()),
            "contents": _string(CONTENTS.say(document.lang)),
        }
        named = ", ".join(f"{name}: {value}" for name, value in arguments.items())
        opening = f"#show: report.with({named})"
        in_order = document.on_paper()
        pairs = zip_longest(in_order, in_order[1:])
        blocks = (self._block(block, isinstance(after, Code | Output)) for block, after in pairs)
        return "\n\n".join([opening, *blocks])

    def _block(self, block: Printed, is_before_cell: bool) -> str:
        if isinstance(block, PageBreak):
            return "#pagebreak(weak: true)"
        if isinstance(block, Heading):
            spanish = f"[{self._inside(block.translation)}]" if block.translation else "none"
            return f"#section({block.level}, [{self._inside(block.title)}], {spanish})"
        if isinstance(block, Code):
            return f"#code({_string(block.source)}, {_string(block.language)})"
        if isinstance(block, Output):
            return f"#output[{self._inside(block.tree)}]"
        parts = [*map(self._node, block.tree.children)]
        while parts and not parts[-1].strip():
            parts.pop()
        if block.translation:
            parts = [f"#translation[{''.join(parts)}]"]
        if is_before_cell and parts:
            parts[-1] = f"\n\n#lead-in[{parts[-1]}]"
        return "".join(parts)

    def _inside(self, tag: Tag) -> str:
        return "".join(map(self._node, tag.children))

    def _node(self, node: PageElement) -> str:
        if not isinstance(node, Tag):
            text = re.sub(r"[ \t\r\n]+", " ", str(node))
            # A bare space in markup is one that Typst drops at the ends of a paragraph.
            words = f"#{_string(text.strip(' '))};" if text.strip(" ") else ""
            return " " * text.startswith(" ") + words + " " * text.endswith(" ")
        if is_formula(node):
            return self._formula(node)
        if FOOTNOTE_MARK in classes(node):
            # Only the first mark of a footnote brings its text.
            note = self._footnotes.pop(node.get_text(), None)
            body = f"[{self._inside(note).strip()}]" if note else "none"
            return f"#numbered-note({_string(node.get_text())}, {body});"
        match node.name:
            case "br":
                return "#linebreak();"
            case "hr":
                return "#divider-line();"
            case "code" | "kbd":
                return f"#raw({_string(node.get_text())});"
            case "pre" if node.code:
                language = code_language(node) or "text"
                return f"#code({_string(node.get_text().rstrip())}, {_string(language)});"
            case "pre":
                return f"#printed({_string(node.get_text().rstrip())});"
            case "img":
                return self._picture(node)
            case "table":
                return self._table(node)
            case "ul" | "ol":
                return self._list(node)
            case "a" if not str(node["href"]).startswith("#"):
                return f"#link({_string(str(node['href']))})[{self._inside(node)}];"
        content = self._styled(node)
        by_class = (call for name, call in _CLASS_FUNCTIONS.items() if name in classes(node))
        if function := next(by_class, _FUNCTIONS.get(node.name)):
            content = f"#{function}[{content}];"
        elif node.css.match(':not(.cotejo-notice) > p[lang="es"]'):
            content = f"#translation[{content}];"
        if node.name == "p" and node.get_text().rstrip().endswith(":"):
            content = f"#lead-in[{content}];"
        return f"\n\n{content}\n\n" if node.name in _PARAGRAPHS else content

    def _styled(self, tag: Tag) -> str:
        content = self._inside(tag)
        bold = re.search(r"font-weight:\s*(bold|[6-9]00)", str(tag.get("style", "")))
        return f"#strong[{content}];" if bold else content

    def _list(self, tag: Tag) -> str:
        items = "".join(f"[{self._inside(item)}], " for item in tag.select(":scope > li"))
        if tag.name == "ul":
            return f"\n\n#list({items})\n\n"
        start = str(tag.get("start", ""))
        return f"\n\n#enum(start: {int(start) if start.isdecimal() else 1}, {items})\n\n"

    def _file(self, extension: str, content: bytes) -> str:
        if content not in self._files:
            self._files[content] = f"{len(self._files)}.{extension}"
            (self._folder / self._files[content]).write_bytes(content)
        return _string(self._files[content])

    def _picture_file(self, picture: Tag) -> str:
        extension, content = picture_file(picture)
        return self._file(extension, _with_chart_fonts(content) if extension == "svg" else content)

    def _picture(self, picture: Tag) -> str:
        file = self._picture_file(picture)
        pixels = str(picture.get("width", ""))
        width = f"{int(pixels) * 0.75}pt" if pixels.isdecimal() else "auto"
        return f"#picture({file}, {_string(str(picture.get('alt', '')))}, {width});"

    def _formula(self, span: Tag) -> str:
        latex, display = span.get_text(), is_display(span)
        formula = draw(latex, display)
        if formula is None:
            return f"#raw({_string(latex)});"
        file = self._file("svg", formula.svg().encode())
        arguments = f"{file}, {_string(latex)}, {formula.width:.3f}em"
        if display:
            return f"#display-formula({arguments});"
        return f"#formula({arguments}, {formula.depth:.3f}em);"

    def _table(self, table: Tag) -> str:
        grid = _grid(table)
        caption = f"[{self._inside(table.caption)}]" if table.caption else "none"
        if not grid or not grid[0]:
            return f"#minor-heading({caption});"
        has_header = all(cell is None or cell.name == "th" for cell in grid[0])
        columns = [self._column([*cells], has_header) for cells in zip(*grid, strict=True)]
        return f"#data-table({caption}, {str(has_header).lower()}, {_array(columns)});"

    def _column(self, cells: list[Tag | None], has_header: bool) -> str:
        """Its cells, how they align, and its longest words, which set its least width."""
        contents = [f"[{self._styled(cell) if cell else ''}]" for cell in cells]
        present = [cell for cell in cells if cell]
        styles = " ".join(str(cell.get("style", "")) for cell in present[has_header:] or present)
        sides = re.findall(r"text-align:\s*(left|right|center)", styles) or ["left"]
        text = " ".join(cell.get_text(" ") for cell in present)
        words = set(re.findall(r"[^ \t\r\n]+", text))
        longest = sorted(words, key=lambda word: (-len(word), word))[:4]
        return (
            f"(cells: {_array(contents)}, align: {max(sides, key=sides.count)}, "
            f"words: {_array([*map(_string, longest)])})"
        )
