"""A report's cover, from a cell of YAML with Quarto's keys. Every value is plain text."""

import datetime
import difflib
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import yaml
from nbformat import NotebookNode

from .language import Lang, ReportError, Text
from .markup import embedded

CODE_PLACES = ("inline", "appendix", "none")
PAPERS = ("a4", "letter")
_LISTS = ("author", "institute")
_CHOICES = {"code": CODE_PLACES, "papersize": PAPERS}
_KEYS = ("title", "subtitle", *_LISTS, "course", "date", "abstract", "logo", *_CHOICES)
_SPANISH_KEYS = {
    **dict.fromkeys(["autor", "autores", "equipo"], "author"),
    **dict.fromkeys(["curso", "materia", "asignatura"], "course"),
    "título": "title",
    "subtítulo": "subtitle",
    "institución": "institute",
    "fecha": "date",
    "resumen": "abstract",
}
_LOOK_ALIKES = {"authors": "author", "institution": "institute", "paper": "papersize"}
_A_KEY = rf"(?i:{'|'.join([*_KEYS, *_SPANISH_KEYS])}):"
_OPENINGS = {"raw": rf"\s*(?:---[ \t]*\n|{_A_KEY})", "markdown": rf"\s*---[ \t]*\n{_A_KEY}"}
_TODAY = ("", "today", "now", "last-modified")
_MONTHS = Text(
    "January February March April May June July August September October November December",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)


@dataclass
class Cover:
    """`logo` is a data URI. `code` and `papersize` serve the menu, which has no options."""

    title: str = ""
    subtitle: str = ""
    author: list[str] = field(default_factory=list)
    institute: list[str] = field(default_factory=list)
    course: str = ""
    date: str = ""
    abstract: str = ""
    logo: str = ""
    code: str = "inline"
    papersize: str = "a4"

    def date_in(self, lang: Lang) -> str:
        """Today's, or a date such as 2026-03-14, in words. Anything else stays as it was typed."""
        day = datetime.date.today() if self.date in _TODAY else None
        if re.fullmatch(r"\d{4}-\d\d-\d\d", self.date):
            with suppress(ValueError):
                day = datetime.date.fromisoformat(self.date)
        if day is None:
            return self.date
        en, es = (months.split()[day.month - 1] for months in _MONTHS.each("both"))
        return Text(f"{day.day} {en} {day.year}", f"{day.day} de {es} de {day.year}").say(lang)

    def abstract_paragraphs(self) -> list[str]:
        return [" ".join(part.split()) for part in re.split(r"\n\s*\n", self.abstract) if part]


class _Fault(Exception):
    def __init__(self, line: int, problem: Text, detail: str = "") -> None:
        self.line, self.problem, self.detail = line, problem, detail


def cover_cell(cells: list[NotebookNode]) -> NotebookNode | None:
    """A new cell is easily left as Markdown, so that counts too."""
    candidates = (cell for cell in cells if cell.cell_type in _OPENINGS)
    return next((c for c in candidates if re.match(_OPENINGS[c.cell_type], c.source)), None)


def read_cover(cells: list[NotebookNode], path: Path) -> Cover:
    cell = cover_cell(cells)
    if cell is None:
        return Cover()
    try:
        return _cover(cell.source, path.parent)
    except _Fault as fault:
        lines = cell.source.split("\n")
        number = min(fault.line + 1, len(lines))
        raise ReportError(
            Text(
                f"{path.name}: line {number} of the cover's cell {fault.problem.en}",
                f"{path.name}: la línea {number} de la celda de la portada {fault.problem.es}",
            ),
            f"  {number} | {lines[number - 1]}\n{fault.detail}".rstrip(),
        ) from None


def _cover(source: str, folder: Path) -> Cover:
    cover, seen = Cover(), set()
    for key, node in _entries(source):
        name, line = _known(key), key.start_mark.line
        if name is None:
            continue
        if name in seen:
            repeated = Text(
                f"repeats `{name}`. Give it once; several authors go in a list: [Ana, Luis].",
                f"repite `{name}`. Ponlo una vez; varios autores van en una lista: [Ana, Luis].",
            )
            raise _Fault(line, repeated)
        seen.add(name)
        if name in _LISTS:
            items = node.value if isinstance(node, yaml.SequenceNode) else [node]
            setattr(cover, name, [*filter(None, (_text(_named(item), name) for item in items))])
        elif value := _text(node, name):
            setattr(cover, name, _checked(name, value, folder, line))
    return cover


def _entries(source: str) -> list[tuple[yaml.Node, yaml.Node]]:
    """Nodes keep their lines, and their text as typed: `no` and `007` are not converted."""
    try:
        root = next(yaml.compose_all(source, yaml.BaseLoader), None)
    except (yaml.YAMLError, RecursionError) as error:
        line, detail = source[: getattr(error, "position", 0)].count("\n"), ""
        if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
            # A quote or bracket that is left open is noticed lines later.
            is_unclosed = re.search("quoted|flow|simple key", error.context or "")
            mark = error.context_mark if is_unclosed and error.context_mark else error.problem_mark
            line, detail = mark.line, error.problem or ""
        advice = Text(
            'is not valid YAML. Write `key: value`, indent with spaces, and put "quotes" around '
            "a value that has a colon.",
            "no es YAML válido. Escribe `clave: valor`, sangra con espacios y pon entre "
            '"comillas" el valor que lleve dos puntos.',
        )
        raise _Fault(line, advice, detail) from None
    if root is None or root.value == "":
        return []
    if not isinstance(root, yaml.MappingNode):
        no_key = Text(
            "has no key. Write it as `title: My report`, with a space after the colon.",
            "no tiene clave. Escríbela como `title: Mi informe`, con espacio tras los dos puntos.",
        )
        raise _Fault(root.start_mark.line, no_key)
    return list(root.value)


def _known(key: yaml.Node) -> str | None:
    """None for a key that is Quarto's alone. One that looks like a slip is refused."""
    typed = key.value if isinstance(key.value, str) else ""
    if typed in _KEYS:
        return typed
    meanings = {name: name for name in _KEYS} | _SPANISH_KEYS | _LOOK_ALIKES
    for close in difflib.get_close_matches(typed.lower(), meanings, 1, 0.8):
        slip = Text(
            f"has the unknown key `{typed}`. Write `{meanings[close]}`.",
            f"tiene la clave desconocida `{typed}`. Escribe `{meanings[close]}`.",
        )
        raise _Fault(key.start_mark.line, slip)
    return None


def _named(node: yaml.Node) -> yaml.Node:
    """Quarto also writes an author as `- name: Ana`."""
    entries = node.value if isinstance(node, yaml.MappingNode) else []
    return next((value for key, value in entries if key.value == "name"), node)


def _text(node: yaml.Node, name: str) -> str:
    if not isinstance(node, yaml.ScalarNode):
        not_text = Text(
            f'gives `{name}` something that is not text. Put the value in "quotes".',
            f'le da a `{name}` algo que no es texto. Pon el valor entre "comillas".',
        )
        raise _Fault(node.start_mark.line, not_text)
    return str(node.value).encode(errors="replace").decode().strip()


def _checked(name: str, value: str, folder: Path, line: int) -> str:
    if name == "logo":
        try:
            return embedded(value, folder, {})
        except (OSError, KeyError, ValueError):
            no_picture = Text(
                "names a logo that cannot be read. Upload a PNG, JPEG or SVG file beside the "
                "notebook, and give its name.",
                "nombra un logotipo que no se puede leer. Sube un archivo PNG, JPEG o SVG junto "
                "al cuaderno y escribe su nombre.",
            )
            raise _Fault(line, no_picture) from None
    if name not in _CHOICES:
        return value
    choice = value.lower().removeprefix("us-")
    if choice not in _CHOICES[name]:
        allowed = ", ".join(_CHOICES[name])
        refused = Text(
            f"gives `{name}` the value {value!r}. Allowed: {allowed}.",
            f"le da a `{name}` el valor {value!r}. Se admite: {allowed}.",
        )
        raise _Fault(line, refused)
    return choice
