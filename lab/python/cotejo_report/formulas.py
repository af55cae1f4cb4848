"""Draws LaTeX formulas as SVG outlines, which need no font, script or network."""

import re
import xml.etree.ElementTree as ET
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from ziamath.config import config
from ziamath.tex import tex2mml
from ziamath.zmath import Math

_EM = 20
_BARS_AND_BRACKETS = set("|‖∥()[]{}⟨⟩⌊⌋⌈⌉")
_BIG_OPERATORS = set("∑∏∐∫∬∮⋃⋂")
_CLOSERS = set("|‖∥)]}⟩⌋⌉!′%")
_RELATIONS = set("=<>≤≥≈≠←→∈∼≡")
# LaTeX that the converter misreads, and an equivalent that it reads.
_REWRITES = {
    r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}": "",
    r"\\operatorname\*": r"\\operatorname",
    r"\\tag\{([^{}]*)\}": r"\\qquad\\text{(\1)}",
    r"\\mathbb\{1\}": "𝟙",
}

config.svg2 = False
config.precision = 2


@dataclass(frozen=True)
class Formula:
    """Sizes are in em; `depth` is how far the picture reaches below the baseline."""

    view_box: str
    shapes: str
    width: float
    depth: float

    def svg(self, attributes: str = "") -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{self.view_box}" '
            f'fill="currentColor" {attributes}>{self.shapes}</svg>'
        )


@cache
def draw(latex: str, display: bool) -> Formula | None:
    """None when the formula is malformed or uses a command that is not known."""
    for pattern, replacement in _REWRITES.items():
        latex = re.sub(pattern, replacement, latex)
    try:
        mathml = ET.fromstring(tex2mml(latex, inline=not display))
        for element in mathml.iter():
            element.tag = element.tag.rpartition("}")[2]
            if element.tag == "mi" and re.match(r"\\[A-Za-z]", element.text or ""):
                return None
            if element.tag in ("mtext", "mo") and element.text:
                element.text = re.sub(r"\\([%$&#_])", r"\1", element.text).replace("\\,", " ")
        _space_as_tex_does(mathml)
        picture = Math(mathml, size=_EM).svgxml()
    except Exception:  # The two libraries share no error type.
        return None
    view_box = picture.attrib["viewBox"]
    _, top, width, height = map(float, view_box.split())
    shapes = "".join(ET.tostring(shape, encoding="unicode") for shape in picture)
    shapes = shapes.replace('"black"', '"currentColor"')
    return Formula(view_box, shapes, width / _EM, (top + height) / _EM)


def _space_as_tex_does(mathml: ET.Element) -> None:
    """Only `\\left` and its kin stretch a bracket, and a sign stays close to its number."""
    for row in mathml.iter():
        around_table = any(child.tag == "mtable" for child in row)
        for child in row:
            is_bracket = child.text in _BARS_AND_BRACKETS and not around_table
            # ziamath cannot measure a script on a stretchy base, such as the limit of a sum.
            if is_bracket or child.text in _BIG_OPERATORS:
                child.attrib.setdefault("stretchy", "false")
        if row.tag not in ("math", "mrow", "mtd", "mstyle"):
            continue
        for before, sign in pairwise(row):
            opens = before.tag == "mo" and before.text not in _CLOSERS
            if sign.tag == "mo" and sign.text in ("−", "+", "±") and opens:
                sign.set("form", "prefix")
        for child in row:
            if child.text in _RELATIONS and len(row) > 1:
                child.tag = "mo"
