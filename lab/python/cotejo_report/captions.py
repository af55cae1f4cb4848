"""Numbers a report's figures and tables, and gives each a caption."""

import re
import xml.etree.ElementTree as ET
from collections import Counter
from contextlib import suppress

from bs4 import Tag
from bs4.element import NavigableString

from .blocks import Block, Heading, Output, Prose
from .language import Lang, Text
from .markup import picture_file, plain_text

LABEL = "cotejo-label"
_NAMES = {"figure": Text("Figure", "Figura"), "table": Text("Table", "Tabla")}
_CAPTION_TAGS = {"figure": "figcaption", "table": "caption"}
_CELL_OPTION = re.compile(r"^//\| *(fig|tbl)-cap: *(.*)\n?", re.MULTILINE)
_UNDER_A_TABLE = re.compile(r"\s*(?:Table|Tabla)?: +")


def with_own_captions(source: str, outputs: list[Output]) -> str:
    """Applies each `//| fig-cap:` and `//| tbl-cap:` in turn, and returns the code without them."""
    items = [item for output in outputs for item in _figures_and_tables(output)]
    for option, text in _CELL_OPTION.findall(source):
        kind = "figure" if option == "fig" else "table"
        if (at := next((n for n, it in enumerate(items) if it.name == kind), None)) is not None:
            _caption(items.pop(at)).string = re.sub(r"^(['\"])(.*)\1$", r"\2", text.strip())
    return _CELL_OPTION.sub("", source)


def number_figures_and_tables(blocks: list[Block], lang: Lang) -> None:
    counts: Counter[str] = Counter()
    before_passage = counts.copy()
    section = ""
    for block in blocks:
        if isinstance(block, Heading):
            section = " / ".join(map(plain_text, block.titles()))
        if not isinstance(block, Prose | Output):
            continue
        # A translation repeats the numbers of the passage before it.
        is_translation = isinstance(block, Prose) and block.translation
        numbers = before_passage.copy() if is_translation else counts.copy()
        before_passage = counts.copy()
        for item in _figures_and_tables(block):
            numbers[item.name] += 1
            caption = _caption(item)
            if not caption.get_text().strip():
                caption.string = section
            names = (f"{name} {numbers[item.name]}" for name in _NAMES[item.name].each(lang))
            label = Tag(name="span", attrs={"class": LABEL})
            label.string = f"{' / '.join(names)}."
            caption.insert(0, label, " ")
        counts |= numbers


def _figures_and_tables(block: Prose | Output) -> list[Tag]:
    """Makes a figure of each picture that is a result, or that has a paragraph to itself."""
    for picture in block.tree.select("img:not(figure img, table img)"):
        holder = picture.parent
        is_alone = holder and holder.name == "p" and not holder.get_text().strip()
        if holder and is_alone and len(holder.find_all(True)) == 1:
            holder.name = "figure"
        elif isinstance(block, Output) or holder is block.tree:
            picture.wrap(Tag(name="figure"))
    return [*block.tree.select("figure:has(img):not(table figure), table:not(table table)")]


def _caption(item: Tag) -> Tag:
    """Its own, or a new one with the best words at hand."""
    if own := item.select_one(f":scope > {_CAPTION_TAGS[item.name]}"):
        return own
    caption = Tag(name=_CAPTION_TAGS[item.name])
    if item.name == "table":
        item.insert(0, caption)
        caption.extend(_taken_from_under(item))
    elif item.img:
        item.append(caption)
        caption.string = _chart_title(item.img) or str(item.img.get("alt", ""))
    return caption


def _taken_from_under(table: Tag) -> list[NavigableString | Tag]:
    """As in Quarto, a paragraph that starts with `: ` is the caption of the table above it."""
    below = table.find_next_sibling()
    first = below.contents[0] if below and below.name == "p" and below.contents else None
    if not (below and isinstance(first, NavigableString) and (mark := _UNDER_A_TABLE.match(first))):
        return []
    first.replace_with(str(first)[mark.end() :])
    return [part for part in below.extract().children if isinstance(part, NavigableString | Tag)]


def _chart_title(picture: Tag) -> str:
    extension, content = picture_file(picture)
    with suppress(ET.ParseError, ValueError):
        return ET.fromstring(content).findtext("{*}title", "") if extension == "svg" else ""
    return ""
