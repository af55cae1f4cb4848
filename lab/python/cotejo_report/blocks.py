"""What a report holds, whatever its format."""

import html
from dataclasses import dataclass, field

from bs4 import Tag

from .cover import Cover
from .language import Lang, Text
from .markup import fragment

ABSTRACT = Text("Abstract", "Resumen")
CONTENTS = Text("Contents", "Contenido")
SOLUTION = Text("Solution", "Solución")
SOLUTIONS = Text("Solutions", "Soluciones")
SIMULATED = Text(
    "This report uses simulated data. The results so labelled describe no real case.",
    "Este informe usa datos simulados. Los resultados así marcados no describen un caso real.",
)
FAILED = Text(
    "Some cell of this notebook ended in an error, which is shown in its place.",
    "Alguna celda de este cuaderno terminó con un error, que se muestra en su lugar.",
)


@dataclass
class Heading:
    """Level 1 is a section. In a bilingual report `translation` is the Spanish heading."""

    level: int
    title: Tag
    translation: Tag | None = None

    def titles(self) -> list[Tag]:
        return [tag for tag in (self.title, self.translation) if tag]


@dataclass
class Prose:
    """`translation` marks the Spanish half of a pair in a bilingual report."""

    tree: Tag
    translation: bool = False


@dataclass
class Output:
    tree: Tag


@dataclass
class Code:
    source: str
    language: str
    results: list[Output] = field(default_factory=list)


@dataclass
class PageBreak:
    pass


@dataclass
class Solution:
    """`exercise` names what it solves, for when it is shown far from it."""

    exercise: str
    parts: list[Code | Output]


Printed = Heading | Prose | Code | Output | PageBreak
Block = Printed | Solution


@dataclass
class Document:
    """A footnote's mark holds its place in `footnotes`, counted from 1."""

    lang: Lang
    titles: list[str]
    cover: Cover
    blocks: list[Block]
    footnotes: list[Tag]
    has_inline_solutions: bool

    def main_lang(self) -> str:
        return "es" if self.lang == "es" else "en"

    def trees(self) -> list[Tag]:
        """The markup of every block that has some."""
        return [tree for block in _unfolded(self.blocks) for tree in trees(block)] + self.footnotes

    def on_paper(self) -> list[Printed]:
        """The blocks for a format that cannot fold a solution away."""
        solutions = [block for block in self.blocks if isinstance(block, Solution)]
        if self.has_inline_solutions or not solutions:
            return _unfolded(self.blocks, SOLUTION.say(self.lang))
        rest = [block for block in self.blocks if not isinstance(block, Solution)]
        closing = max(at for at, block in enumerate(rest) if isinstance(block, Heading))
        title = section(SOLUTIONS, self.lang)
        return [*rest[:closing], title, *_unfolded([*solutions]), *rest[closing:]]

    def is_simulated(self) -> bool:
        return any(tree.select_one(".cotejo-simulated") for tree in self.trees())

    def warnings(self) -> list[str]:
        """What the cover must say."""
        has_error = any(tree.select_one(".cotejo-error") for tree in self.trees())
        due = [SIMULATED] * self.is_simulated() + [FAILED] * has_error
        return [line for warning in due for line in warning.each(self.lang)]


def trees(block: Block) -> list[Tag]:
    if isinstance(block, Heading):
        return block.titles()
    return [block.tree] if isinstance(block, Prose | Output) else []


def section(title: Text, lang: Lang) -> Heading:
    return Heading(1, *map(fragment, title.each(lang)))


def bold_line(text: str) -> Prose:
    return Prose(fragment(f"<p><strong>{html.escape(text)}</strong></p>"))


def _unfolded(blocks: list[Block], label: str = "") -> list[Printed]:
    flat: list[Printed] = []
    for block in blocks:
        if isinstance(block, Solution):
            flat += [bold_line(label or block.exercise), *block.parts]
        else:
            flat.append(block)
    return flat
