"""Copies the students' notebooks, as they were last saved."""

import os
import stat
from pathlib import Path

from cotejo_report.command import UsageError, tell
from cotejo_report.files import write_atomically
from cotejo_report.language import Lang, Text

from .accounts import Account, acting_as
from .layout import STUDENTS_FOLDER, Hub

MOST_BYTES = 100 << 20


def collect(hub: Hub, students: list[Account], to: Path, lang: Lang) -> None:
    if to.exists() and (not to.is_dir() or any(to.iterdir())):
        raise UsageError(
            Text(
                f"{to} is not empty. Name a new folder, so that no earlier work is replaced.",
                f"{to} no está vacía. Indica una carpeta nueva, para no reemplazar otra entrega.",
            )
        )
    to.mkdir(parents=True, exist_ok=True)
    to.chmod(0o700)
    for student in students:
        name, folder, count = student.pw_name, Path(student.pw_dir, STUDENTS_FOLDER), 0
        with acting_as(student):
            notebooks = _notebooks(folder)
        for file in notebooks:
            with acting_as(student):
                content = _content(folder / file)
            handed_out = hub.course / file
            if content is None:
                shown = "".join(filter(str.isprintable, f"{name}/{file}"))
                skipped = Text(
                    f"{shown} was left out: it is not a readable file of at most 100 MB.",
                    f"Se omitió {shown}: no es un archivo legible de hasta 100 MB.",
                )
                tell(skipped, lang)
            elif not handed_out.is_file() or handed_out.read_bytes() != content:
                write_atomically(to / name / file, content)
                count += 1
        tell(
            Text(f"{name}: notebooks saved: {count}", f"{name}: cuadernos guardados: {count}"), lang
        )


def _notebooks(folder: Path) -> list[Path]:
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        # Jupyter's checkpoints are hidden.
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if name.lower().endswith(".ipynb")]
    return sorted(path.relative_to(folder) for path in found)


def _content(path: Path) -> bytes | None:
    try:
        # Opening a pipe would otherwise wait for ever.
        with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
            facts = os.fstat(file.fileno())
            is_fit = stat.S_ISREG(facts.st_mode) and facts.st_size <= MOST_BYTES
            return file.read(MOST_BYTES) if is_fit else None
    except OSError:
        return None
