"""Runs a student's answers inside the teacher's lesson, against the teacher's checks."""

import re
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from enum import Enum
from pathlib import Path

from nbformat import NotebookNode

from cotejo_report.cells import code_of, has_code, has_tag
from cotejo_report.execute import CELL_SECONDS, CellError
from cotejo_report.kernel import Failure, Kernel, Outcome, started_kernel
from cotejo_report.language import Text

from .exercises import Answer, Exercise, Lesson, Piece


class Mark(Enum):
    RIGHT = Text("right", "correcto")
    WRONG = Text("wrong", "incorrecto")
    UNANSWERED = Text("not answered", "sin responder")
    MISSING = Text("its cell is missing or empty", "su celda falta o está vacía")
    AS_TEXT = Text(
        "is text in a Markdown cell, not code: read it yourself",
        "es texto en una celda Markdown, no código: hay que leerlo",
    )
    UNDEFINED = Text(
        "uses a name that no working cell above it defines",
        "usa un nombre que no define ninguna celda anterior que funcione",
    )
    REJECTED = Text("does not compile", "no compila")
    MISFIT = Text(
        "lacks a name or a type that the check needs",
        "le falta un nombre o un tipo que la comprobación necesita",
    )
    STOPPED = Text("stops with an error", "se detiene con un error")
    DIED = Text("kills the kernel", "detiene el kernel")
    TIMED_OUT = Text("runs out of time", "agota su tiempo")


_FATAL = (Failure.DIED, Failure.TIMED_OUT)
_NOT_COMPILED = (Mark.UNDEFINED, Mark.REJECTED, Mark.MISFIT)


# Starts a kernel in a folder that will be thrown away, with these variables.
Start = Callable[[Path, Mapping[str, str]], AbstractContextManager[Kernel]]


def mark(
    lesson: Lesson, returned: list[NotebookNode], timeout: float, start: Start = started_kernel
) -> dict[int, Mark]:
    """Each exercise's mark, by its number. A failure of the lesson's own cells is an error."""
    with ExitStack() as stack:
        marker = _Marker(lesson, stack, timeout, start)
        return {
            one.number: marker.mark(one, lesson.answer(one, returned)) for one in lesson.exercises()
        }


class _Marker:
    """A kernel that moves down the lesson, with the teacher's solution to each earlier exercise."""

    def __init__(self, lesson: Lesson, stack: ExitStack, timeout: float, start: Start) -> None:
        self._lesson = lesson
        self._start_kernel = start
        self._stack = stack
        self._timeout = timeout
        self._kernel: Kernel | None = None
        self._next = 0
        self._has_student_code = False
        # The student's cells that took the kernel or the lesson down with them.
        self._harmful: set[Piece] = set()

    def mark(self, exercise: Exercise, answer: Answer) -> Mark:
        if not answer.code and not answer.text:
            return Mark.UNANSWERED if answer.has_untouched_starter else Mark.MISSING
        follows_an_answer = self._has_student_code
        result = self._try(exercise, answer, [])
        # An earlier answer may have spoilt the lesson's variables, so this one gets a clean try.
        if follows_an_answer and result not in (Mark.RIGHT, Mark.TIMED_OUT):
            self._discard()
            result = Mark.RIGHT if self._try(exercise, answer, []) is Mark.RIGHT else result
        # The answer, or a cell of it that was skipped, may use the student's earlier code.
        was_cut_short = result in _NOT_COMPILED or (result is Mark.WRONG and len(answer.code) > 1)
        if was_cut_short and answer.above:
            self._discard()
            result = self._try(exercise, answer, answer.above)
        return Mark.AS_TEXT if not answer.code and result in _NOT_COMPILED else result

    def _try(self, exercise: Exercise, answer: Answer, above: list[Piece]) -> Mark:
        kernel = self._reach(exercise.starter, above)
        self._has_student_code = True
        if answer.has_untouched_starter:
            # An added cell may build on it.
            kernel.run(self._lesson.cells[exercise.starter].source, CELL_SECONDS)
        fault = self._run_answer(kernel, answer.code or answer.text)
        result = fault or self._run_check(kernel, exercise)
        if above or result not in (Mark.RIGHT, Mark.WRONG, *_NOT_COMPILED):
            self._discard()
        return result

    def _run_answer(self, kernel: Kernel, pieces: list[Piece]) -> Mark | None:
        for piece in pieces:
            outcome = kernel.run(piece.source, self._timeout)
            if outcome.failure is not Failure.REJECTED:
                if outcome.failure:
                    return Mark[outcome.failure.name]
                continue
            # A draft that does not compile, left beside an answer, does no harm.
            rest = [other for other in pieces if other is not piece]
            if piece.is_added and rest:
                return self._run_answer(kernel, rest)
            return Mark.UNDEFINED if "cannot find" in outcome.errors() else Mark.REJECTED
        return None

    def _run_check(self, kernel: Kernel, exercise: Exercise) -> Mark:
        check = self._lesson.cells[exercise.check].source
        # By its full name, since a macro of the student's could take the short one.
        outcome = kernel.run(re.sub(r"(?<![\w:])check!", "cotejo::check!", check), self._timeout)
        if outcome.failure is Failure.REJECTED:
            return Mark.MISFIT
        if outcome.failure:
            return Mark[outcome.failure.name]
        return Mark.RIGHT if _says_right(outcome) else Mark.WRONG

    def _reach(self, stop: int, above: list[Piece]) -> Kernel:
        """Runs the lesson up to `stop`, with the student's cells in `above` in their places."""
        kernel = self._kernel = self._kernel or self._start()
        latest = None
        for at, cell in enumerate(self._lesson.cells[self._next : stop], self._next):
            for piece in (it for it in above if it.place == at - 1 and it not in self._harmful):
                latest = piece
                if kernel.run(piece.source, self._timeout).failure in _FATAL:
                    return self._reach_afresh(stop, above, piece)
            if not has_code(cell) or has_tag(cell, "exercise") or has_tag(cell, "check"):
                continue
            outcome = kernel.run(code_of(cell), CELL_SECONDS)
            if outcome.failure and (latest or self._has_student_code):
                return self._reach_afresh(stop, above, latest)
            if outcome.failure:
                number = sum(one.cell_type == "code" for one in self._lesson.cells[: at + 1])
                path = self._lesson.path
                raise CellError(path, number, cell.source, outcome.failure, outcome.complaint())
        self._next = stop
        return kernel

    def _reach_afresh(self, stop: int, above: list[Piece], culprit: Piece | None) -> Kernel:
        self._harmful |= {culprit} if culprit else set()
        self._discard()
        return self._reach(stop, above)

    def _start(self) -> Kernel:
        """In a copy of the lesson's folder, so that what cells write is thrown away."""
        scratch = Path(self._stack.enter_context(tempfile.TemporaryDirectory()))
        course, folder = self._lesson.path.absolute().parent, scratch / "notebooks"
        shutil.copytree(course, folder, ignore=shutil.ignore_patterns(".*", "*.ipynb"))
        for link in (scratch / "data", folder / "data"):
            if (course.parent / "data").is_dir() and not link.exists():
                link.symlink_to(course.parent / "data")
        return self._stack.enter_context(self._start_kernel(folder, {"COTEJO_LANG": "en"}))

    def _discard(self) -> None:
        self._stack.close()
        self._kernel, self._next, self._has_student_code = None, 0, False


def _says_right(outcome: Outcome) -> bool:
    """The check speaks last, after anything that the student's functions print."""
    said = []
    for output in outcome.outputs:
        if "data" in output:
            said.append(output.data.get("text/plain", ""))
        elif output.get("name") == "stdout":
            said += output.text.splitlines()
    verdicts = [text[0] for text in said if text.startswith(("✓", "✗"))]
    return verdicts[-1:] == ["✓"]
