"""`cargo lab hub`: copies the teacher's build and lessons to a folder that a class can read."""

import copy
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from cotejo_class import handout
from cotejo_report.command import Parser, UsageError, run_command, tell
from cotejo_report.execute import run_notebook
from cotejo_report.files import (
    all_notebooks,
    cannot_write,
    find_notebook,
    read_notebook,
    write_atomically,
)
from cotejo_report.language import Lang, ReportError, Text

from . import tools
from .layout import Hub

USAGE = Text(
    """\
Installs a JupyterHub for a class in DIR, or updates it. It needs the network, and no sudo.

cargo lab hub DIR [LESSON...] [--lang en|es|both]

  DIR      a folder of yours that every user can reach, such as /opt/cotejo
  LESSON   01-svm, 01 or svm; default: every lesson
  --lang   default: COTEJO_LANG, or else your system's language""",
    """\
Instala o actualiza en CARPETA un JupyterHub para un grupo. Necesita conexión, pero no sudo.

cargo lab hub CARPETA [LECCIÓN...] [--lang en|es|both]

  CARPETA  una carpeta tuya a la que lleguen todos los usuarios, como /opt/cotejo
  LECCIÓN  01-svm, 01 o svm; por omisión: todas
  --lang   por omisión: COTEJO_LANG y, si no está, el idioma de tu sistema""",
)
_RUNNING = Text(
    "The hub is running. Stop it, and then run this command again.",
    "El hub está en marcha. Detenlo y repite esta orden.",
)


def _install(argv: list[str], lang: Lang) -> int:
    parser = Parser("hub")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("lessons", nargs="*", default=[])
    args = parser.parse_intermixed_args(argv)
    paths = [*map(find_notebook, args.lessons)] or all_notebooks()
    lessons = {path.name: read_notebook(path) for path in paths}
    hub = Hub(args.folder.resolve())
    os.umask(0o022)
    try:
        _claim(hub)
        with hub.lock("running", _RUNNING):
            tell(Text("Installing JupyterHub.", "Instalando JupyterHub."), lang)
            tools.install_python(hub)
            tell(Text("Copying Rust and the kernel.", "Copiando Rust y el kernel."), lang)
            kernel = tools.copy_kernel(hub)
            kept = {name: os.environ[name] for name in ["COTEJO_OFFLINE"] if name in os.environ}
            settings = {"kernel": kernel.name, "lang": lang, "variables": kept}
            write_atomically(hub.settings, json.dumps(settings).encode())
            _write_course(hub, lessons, lang)
            _write_commands(hub)
            _compile_cells(hub, kernel, lang)
    except OSError as error:
        raise cannot_write(hub.folder, error) from error
    start = f"sudo {shlex.quote(str(hub.folder / 'cotejo-hub'))}"
    done = Text(
        f"The hub is installed. Next: `{start} add NAME...`, and then `{start} start`.",
        f"El hub está instalado. Sigue con `{start} add NOMBRE...` y luego con `{start} start`.",
    )
    tell(done, lang)
    return 0


def _claim(hub: Hub) -> None:
    folder = hub.folder
    remedy = "sudo install -d -o $USER /opt/cotejo"
    if sys.platform != "linux":
        raise UsageError(Text("A hub needs Linux.", "Un hub necesita Linux."))
    if folder.is_dir() and any(folder.iterdir()) and not hub.settings.exists():
        raise UsageError(
            Text(
                f"{folder} holds other files. Name a new or empty folder for the hub.",
                f"{folder} contiene otros archivos. Indica para el hub una carpeta nueva o vacía.",
            )
        )
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not (os.access(nearest, os.W_OK) and tools.is_open_to_all(folder.parent)):
        raise UsageError(
            Text(
                f"You cannot write {folder}, or other users cannot reach it. "
                f"Make a folder with `{remedy}`, and name that one.",
                f"No puedes escribir en {folder}, o los demás usuarios no llegan a ella. "
                f"Crea una carpeta con `{remedy}` e indica esa.",
            )
        )
    folder.mkdir(parents=True, exist_ok=True)
    folder.chmod(0o755)
    hub.settings.touch()
    (folder / "locks").mkdir(0o700, exist_ok=True)


def _write_course(hub: Hub, lessons: dict[str, NotebookNode], lang: Lang) -> None:
    hub.lessons.mkdir(0o700, exist_ok=True)
    companions = {*lessons, *(path.name for path in hub.course.glob("*.ipynb"))}
    # In the students' words, so that grading finds the same cells already compiled.
    for name, lesson in copy.deepcopy(lessons).items():
        edition = handout.students_edition(lesson, lang, companions, solutions=True)
        write_atomically(hub.lessons / name, nbformat.writes(edition).encode())
    handout.write_editions(hub.course, lessons, lang)
    for file, content in handout.manual_files().items():
        write_atomically(hub.course / file, content)
    (hub.folder / "data").mkdir(exist_ok=True)
    handout.write_missing(hub.folder, handout.bank_files())


def _write_commands(hub: Hub) -> None:
    command = hub.folder / "cotejo-hub"
    # With -B, root leaves no caches that the teacher's next update could not remove.
    script = f'#!/bin/sh\nexec {shlex.quote(str(hub.python))} -IBXutf8 -m cotejo_hub "$@"\n'
    write_atomically(command, script.encode())
    command.chmod(0o755)
    shipped = files(__package__)
    unit = shipped.joinpath("cotejo-hub.service").read_text(encoding="utf-8")
    quoted = json.dumps(str(command), ensure_ascii=False).replace("%", "%%")
    write_atomically(command.with_suffix(".service"), unit.format(command=quoted).encode())
    if not hub.config.exists():
        write_atomically(hub.config, shipped.joinpath("jupyterhub_config.txt").read_bytes())


def _compile_cells(hub: Hub, kernel: Path, lang: Lang) -> None:
    """Runs each lesson as a student will. That also downloads the bank data, if it is missing."""
    os.environ.update(hub.variables())
    os.environ.pop("COTEJO_PYTHON", None)
    lessons = sorted(hub.course.glob("*.ipynb"))
    with tempfile.TemporaryDirectory() as scratch:
        course = Path(shutil.copytree(hub.course, Path(scratch, "course")))
        for number, path in enumerate(lessons, 1):
            count = f"[{number}/{len(lessons)}]"
            tell(Text(f"{count} Running {path.name}", f"{count} Ejecutando {path.name}"), lang)
            try:
                run_notebook(read_notebook(path), course / path.name, lang, provenance=False)
            except ReportError as error:
                # A teacher's own notebook may stop on purpose, but the first lesson must run.
                if number == 1:
                    raise
                print(error.say(lang), file=sys.stderr)
    # The cache and the download keep their files private.
    subprocess.run(["chmod", "-R", "a+rX,go-w", kernel / "cells", hub.folder / "data"], check=True)


def main(argv: list[str] | None = None) -> int:
    return run_command("hub", USAGE, _install, argv)


if __name__ == "__main__":
    sys.exit(main())
