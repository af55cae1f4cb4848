"""`cargo lab grade`: a folder of returned notebooks, into a CSV."""

import csv
import io
import sys
from argparse import Namespace
from dataclasses import dataclass, field
from pathlib import Path

from cotejo_report.command import Parser, UsageError, not_allowed, run_command, tell
from cotejo_report.files import (
    all_notebooks,
    check_replaceable,
    check_writable,
    read_notebook,
    write_atomically,
)
from cotejo_report.kernel import started_kernel
from cotejo_report.language import Lang, ReportError, Text

from .exercises import Lesson, lesson_of
from .marking import Mark, Start, mark

ANSWER_SECONDS = 120.0
USAGE = Text(
    f"""\
Runs the answers in every notebook under DIR against your own lessons' checks, and writes a CSV.
The students' code runs with your permissions. A hub grades with an account that has none.

cargo lab grade DIR [OPTIONS]

  --out FILE.csv      default: DIR/grades.csv
  --lang en|es|both   of the headers and notes; default: COTEJO_LANG, or else your system's
  --timeout SECONDS   the longest that an answer may take; default: {ANSWER_SECONDS:.0f}""",
    f"""\
Revisa las respuestas de cada cuaderno de CARPETA con tus propias lecciones, y escribe un CSV.
El código de los estudiantes se ejecuta con tus permisos. Un hub califica con una cuenta aparte.

cargo lab grade CARPETA [OPCIONES]

  --out ARCHIVO.csv   por omisión: CARPETA/grades.csv
  --lang en|es|both   de los encabezados y las notas; por omisión: COTEJO_LANG o el del sistema
  --timeout SEGUNDOS  lo más que puede tardar una respuesta; por omisión: {ANSWER_SECONDS:.0f}""",
)
_HEADERS = [
    Text("student", "estudiante"),
    Text("file", "archivo"),
    Text("lesson", "lección"),
    Text("right", "aciertos"),
    Text("out of", "total"),
]
_EXERCISE = Text("exercise", "ejercicio")
_NOTES = Text("notes", "observaciones")


@dataclass
class Row:
    """A notebook with a `problem` was not graded, which is not the same as a zero."""

    file: Path
    lesson: str = ""
    marks: dict[int, Mark] = field(default_factory=dict)
    problem: Text | None = None

    def right(self) -> int:
        return [*self.marks.values()].count(Mark.RIGHT)

    def cells(self, numbers: list[int], lang: Lang) -> list[str | int]:
        student = self.file.parts[0] if self.file.parent.name else self.file.stem
        names = [student, self.file.as_posix(), self.lesson]
        if self.problem:
            return [*names, "", "", *("" for _ in numbers), self.problem.say(lang)]
        points = {number: int(mark is Mark.RIGHT) for number, mark in self.marks.items()}
        notes = (f"{n}: {mark.value.say(lang)}" for n, mark in self.marks.items() if not points[n])
        each = (points.get(number, "") for number in numbers)
        return [*names, self.right(), len(points), *each, "; ".join(notes)]


def to_csv(rows: list[Row], lang: Lang) -> bytes:
    numbers = sorted({number for row in rows for number in row.marks})
    headers = [header.say(lang) for header in _HEADERS]
    headers += [*(f"{_EXERCISE.say(lang)} {number}" for number in numbers), _NOTES.say(lang)]
    text = io.StringIO()
    # All text is quoted, for spreadsheets that split at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([headers, *(map(_no_formula, row.cells(numbers, lang)) for row in rows)])
    # The mark at the start tells Excel that this is UTF-8.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _no_formula(cell: str | int) -> str | int:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def read_options(argv: list[str]) -> Namespace:
    parser = Parser("grade")
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--out", type=Path)
    parser.add_argument("--timeout", type=float, default=ANSWER_SECONDS)
    args = parser.parse_args(argv)
    out = args.out = args.out or args.folder / "grades.csv"
    if not args.timeout > 0:
        raise not_allowed("--timeout", str(args.timeout), "> 0")
    if out.suffix.lower() != ".csv" or out.is_dir():
        raise not_allowed("--out", str(out), "*.csv")
    return args


def grade_all(argv: list[str], lang: Lang, start: Start = started_kernel) -> int:
    args = read_options(argv)
    out = args.out
    rows = [Row(file) for file in _returned(args.folder)]
    check_writable(out.parent)
    check_replaceable(out)
    lessons = [Lesson(path, read_notebook(path).cells) for path in all_notebooks()]
    for count, row in enumerate(rows, 1):
        progress = f"[{count}/{len(rows)}] {''.join(filter(str.isprintable, str(row.file)))}"
        print(progress, end=": ", file=sys.stderr, flush=True)
        try:
            _grade(row, args.folder, lessons, args.timeout, start)
            print(f"{row.right()}/{len(row.marks)}", file=sys.stderr)
        except ReportError as error:
            row.problem = error.text
            print(error.say(lang), file=sys.stderr)
    write_atomically(out, to_csv(rows, lang))
    print(out)
    if left := sum(row.problem is not None for row in rows):
        ungraded = Text(
            f"Notebooks not graded: {left}. The last column says why.",
            f"Cuadernos sin calificar: {left}. La última columna dice por qué.",
        )
        tell(ungraded, lang)
    return 1 if left else 0


def _returned(folder: Path) -> list[Path]:
    found = (path.relative_to(folder) for path in folder.rglob("*.[iI][pP][yY][nN][bB]"))
    # Jupyter's checkpoints and what macOS adds to a zip are hidden.
    visible = [path for path in found if not any(part.startswith(".") for part in path.parts)]
    if not visible:
        raise UsageError(
            Text(
                f"There are no notebooks in {folder}. Name a folder of .ipynb files, unzipped.",
                f"No hay cuadernos en {folder}. Indica una carpeta con los .ipynb sin comprimir.",
            )
        )
    return sorted(visible)


def _grade(row: Row, folder: Path, lessons: list[Lesson], timeout: float, start: Start) -> None:
    returned = read_notebook(folder / row.file).cells
    lesson = lesson_of(returned, lessons)
    if lesson is None:
        raise ReportError(
            Text(
                "None of its cells comes from a lesson. Ask for the handout's own notebook.",
                "Ninguna de sus celdas viene de una lección. Pide el cuaderno que repartiste.",
            )
        )
    row.lesson = lesson.path.stem
    row.marks = mark(lesson, returned, timeout, start)


def main(argv: list[str] | None = None) -> int:
    return run_command("grade", USAGE, grade_all, argv)


if __name__ == "__main__":
    sys.exit(main())
