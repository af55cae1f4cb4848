"""`cargo lab handout`: the students' edition, in a folder that needs no clone."""

import os
import re
import shutil
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from cotejo_report.authorship import is_shown
from cotejo_report.cells import OURS, has_tag
from cotejo_report.command import Parser, UsageError, run_command, tell
from cotejo_report.edition import in_one_language
from cotejo_report.files import (
    all_notebooks,
    cannot_write,
    check_writable,
    find_notebook,
    notebooks_folder,
    read_notebook,
    write_atomically,
)
from cotejo_report.language import Lang, Text

from .folding import label

USAGE = Text(
    """\
Writes the students' edition: one language, no solutions, and all that it needs to run.
A notebook that is already there is never replaced.

cargo lab handout DIR [LESSON...] [--lang en|es|both]

  LESSON   01-svm, 01 or svm; default: every lesson
  --lang   default: COTEJO_LANG, or else your system's language""",
    """\
Escribe la edición para estudiantes: un idioma, sin soluciones y con lo necesario para ejecutarla.
Nunca reemplaza un cuaderno que ya esté en la carpeta.

cargo lab handout CARPETA [LECCIÓN...] [--lang en|es|both]

  LECCIÓN  01-svm, 01 o svm; por omisión: todas
  --lang   por omisión: COTEJO_LANG y, si no está, el idioma de tu sistema""",
)
# The launcher knows a handout by this folder.
TOOLS = ".cotejo"
_PROJECT = Path(__file__).parents[3]
_CARGO_CONFIG = f"""\
[alias]
lab = "run --quiet --manifest-path {TOOLS}/lab/checkout/Cargo.toml --example cotejo-lab --"

[build]
target-dir = "{TOOLS}/target"

[env]
COTEJO_LANG = "{{lang}}"
"""
# Our kernel needs no such line, and its path leads into a clone.
_DEPENDENCY = re.compile(r"^:dep cotejo-kernel\b.*\n?", re.MULTILINE)
_BESIDE_NOTEBOOKS = re.compile(r"""(?<=["(`])\.\./(?=(?:data|docs|examples|reports)\b)""")
_LINK = re.compile(r"(?<!!)\[([^\[\]]*)\]\(([\w-]+\.ipynb)(?:#[^)]*)?\)")


def students_edition(
    lesson: NotebookNode, lang: Lang, companions: set[str], *, solutions: bool = False
) -> NotebookNode:
    """Changes `lesson`. Links are kept only to the notebooks named in `companions`."""
    # A teacher's edits are part of the lesson, so the tags alone decide.
    lesson.metadata.pop(OURS, None)
    in_language = (cell for cell in lesson.cells if is_shown(cell, lang, None))
    lesson.cells = [cell for cell in in_language if solutions or not has_tag(cell, "solution")]
    for cell in lesson.cells:
        source = _BESIDE_NOTEBOOKS.sub("", cell.source)
        if cell.cell_type == "code":
            cell.source = label(cell, lang) + in_one_language(_DEPENDENCY.sub("", source), lang)
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = _LINK.sub(lambda link: link[0 if link[2] in companions else 1], source)
        if has_tag(cell, "check"):
            cell.metadata.update(editable=False, deletable=False)
        elif has_tag(cell, "exercise"):
            cell.metadata.deletable = False
    return lesson


def _write_handout(argv: list[str], lang: Lang) -> int:
    parser = Parser("handout")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("lessons", nargs="*", default=[])
    args = parser.parse_intermixed_args(argv)
    folder: Path = args.folder
    paths = [*map(find_notebook, args.lessons)] or all_notebooks()
    lessons = {path.name: read_notebook(path) for path in paths}
    _require_own_folder(folder)
    check_writable(folder)
    try:
        _copy_tools(folder / TOOLS)
        write_missing(folder, manual_files() | bank_files() | _starting_files(lang))
    except OSError as error:
        raise cannot_write(folder, error) from error
    write_editions(folder, lessons, lang)
    done = Text(
        f"Hand out all of {folder}, with its hidden folders. `cargo lab` opens it from there.",
        f"Reparte {folder} completa, con sus carpetas ocultas. Se abre con `cargo lab` desde ella.",
    )
    tell(done, lang)
    return 0


def write_missing(folder: Path, contents: dict[Path, bytes]) -> None:
    for file, content in contents.items():
        if not os.path.lexists(folder / file):
            write_atomically(folder / file, content)


def write_editions(folder: Path, lessons: dict[str, NotebookNode], lang: Lang) -> None:
    companions = {*lessons, *(path.name for path in folder.glob("*.ipynb"))}
    for name, lesson in lessons.items():
        path = folder / name
        if os.path.lexists(path):
            tell(
                Text(f"{path} is already there, and was kept.", f"{path} ya existe y se conserva."),
                lang,
            )
        else:
            edition = students_edition(lesson, lang, companions)
            write_atomically(path, f"{nbformat.writes(edition)}\n".encode())
            print(path)


def _require_own_folder(folder: Path) -> None:
    """In a Rust project `cargo lab` would mean something else, or the solutions are at hand."""
    is_project = any((folder / name).exists() for name in (".cargo", "Cargo.toml"))
    is_course = notebooks_folder().resolve().is_relative_to(folder.resolve())
    if is_course or (is_project and not (folder / TOOLS).is_dir()):
        raise UsageError(
            Text(
                f"{folder} holds the course or a Rust project. Name a new folder for the handout.",
                f"{folder} contiene el curso o un proyecto de Rust. Indica una carpeta nueva.",
            )
        )


def _copy_tools(tools: Path) -> None:
    """The very files that a kernel is named after, so that the teacher's build and pack serve."""
    clutter = shutil.ignore_patterns(".*", "*~", "__pycache__")
    with tempfile.TemporaryDirectory(prefix=TOOLS, dir=tools.parent) as scratch:
        draft = Path(scratch, "new")
        for name in ("src", "lab"):
            shutil.copytree(_PROJECT / name, draft / name, ignore=clutter)
        for path in [*_PROJECT.glob("Cargo.*"), *_PROJECT.glob("LICENSE*")]:
            shutil.copy(path, draft)
        if tools.exists():
            tools.rename(Path(scratch, "old"))
        draft.rename(tools)


def manual_files() -> dict[Path, bytes]:
    """What the lessons link to."""
    course = notebooks_folder().absolute().parent
    found = [path for name in ("docs", "examples") for path in (course / name).rglob("*")]
    found.append(course / "data/README.md")
    return {path.relative_to(course): path.read_bytes() for path in found if path.is_file()}


def bank_files() -> dict[Path, bytes]:
    data = Path(os.environ.get("COTEJO_DATA") or notebooks_folder().absolute().parent / "data")
    found = (*data.glob("bank*.zip"), *data.glob("bank*.csv"))
    return {Path("data", path.name): path.read_bytes() for path in found}


def _starting_files(lang: Lang) -> dict[Path, bytes]:
    """The README, and the `cargo lab` alias."""
    readmes = Text("readme.en.md", "readme.es.md").each(lang)
    return {
        Path("README.md"): b"\n".join((files(__package__) / name).read_bytes() for name in readmes),
        Path(".cargo/config.toml"): _CARGO_CONFIG.format(lang=lang).encode(),
    }


def main(argv: list[str] | None = None) -> int:
    return run_command("handout", USAGE, _write_handout, argv)


if __name__ == "__main__":
    sys.exit(main())
