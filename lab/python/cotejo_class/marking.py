"""Runs a student's answers inside the teacher's lesson, against the teacher's checks."""

import re
import shutil
import tempfile
from contextlib import ExitStack
from enum import Enum
from pathlib import Path

from nbformat import NotebookNode

from cotejo_report.cells import has_tag
from cotejo_report.execute import CELL_SECONDS, CellError
from cotejo_report.kernel import Failure, Kernel, Outcome, started_kernel
from cotejo_report.language import Text

from .exercises import Exercise, Lesson


class Mark(Enum):
    RIGHT = Text("right", "correcto")
    WRONG = Text("wrong", "incorrecto")
    UNANSWERED = Text("not answered", "sin responder")
    MISSING = Text("its cell is missing or empty", "su celda falta o está vacía")
    REJECTED = Text("does not compile", "no compila")
    MISFIT = Text(
        "lacks a name or a type that the check needs",
        "le falta un nombre o un tipo que la revisión necesita",
    )
    STOPPED = Text("stops with an error", "se detiene con un error")
    DIED = Text("kills the kernel", "detiene el kernel")
    TIMED_OUT = Text("runs out of time", "agota su tiempo")


def mark(lesson: Lesson, returned: list[NotebookNode], timeout: float) -> dict[int, Mark]:
    """Each exercise's mark, by its number. A failure of the lesson's own cells is an error."""
    marks = {}
    with ExitStack() as stack:
        bench = _Bench(lesson, stack, timeout)
        for exercise in lesson.exercises():
            answer = lesson.answer(exercise, returned)
            if not answer:
                marks[exercise.number] = Mark.MISSING
            elif all(lesson.is_starter(exercise, source) for source, _ in answer):
                marks[exercise.number] = Mark.UNANSWERED
            else:
                marks[exercise.number] = bench.mark(exercise, answer)
    return marks


class _Bench:
    """A kernel that moves down the lesson, with the teacher's solution to each earlier exercise."""

    def __init__(self, lesson: Lesson, stack: ExitStack, timeout: float) -> None:
        self._lesson = lesson
        self._stack = stack
        self._timeout = timeout
        self._kernel: Kernel | None = None
        self._next = 0
        self._has_student_code = False

    def mark(self, exercise: Exercise, answer: list[tuple[str, bool]]) -> Mark:
        kernel = self._reach(exercise.starter)
        follows_an_answer, self._has_student_code = self._has_student_code, True
        result = self._try(kernel, exercise, answer)
        # An earlier answer may have spoilt the lesson's variables, so this one gets a clean try.
        if follows_an_answer and result not in (Mark.RIGHT, Mark.TIMED_OUT):
            self._discard()
            return Mark.RIGHT if self.mark(exercise, answer) is Mark.RIGHT else result
        if result not in (Mark.RIGHT, Mark.WRONG, Mark.REJECTED, Mark.MISFIT):
            self._discard()
        return result

    def _try(self, kernel: Kernel, exercise: Exercise, answer: list[tuple[str, bool]]) -> Mark:
        for source, is_added in answer:
            failure = kernel.run(source, self._timeout).failure
            # A draft that does not compile, left beside the answer, does no harm.
            if failure and not (is_added and failure is Failure.REJECTED):
                return Mark[failure.name]
        check = self._lesson.cells[exercise.check].source
        # By its full name, since a macro of the student's could take the short one.
        outcome = kernel.run(re.sub(r"(?<![\w:])check!", "cotejo::check!", check), self._timeout)
        if outcome.failure is Failure.REJECTED:
            return Mark.MISFIT
        if outcome.failure:
            return Mark[outcome.failure.name]
        return Mark.RIGHT if _says_right(outcome) else Mark.WRONG

    def _reach(self, stop: int) -> Kernel:
        kernel = self._kernel = self._kernel or self._start()
        for at, cell in enumerate(self._lesson.cells[self._next : stop], self._next):
            if cell.cell_type != "code" or has_tag(cell, "exercise") or has_tag(cell, "check"):
                continue
            outcome = kernel.run(cell.source, CELL_SECONDS)
            if outcome.failure and self._has_student_code:
                self._discard()
                return self._reach(stop)
            if outcome.failure:
                number = sum(one.cell_type == "code" for one in self._lesson.cells[: at + 1])
                path = self._lesson.path
                raise CellError(path, number, cell.source, outcome.failure, outcome.complaint())
        self._next = stop
        return kernel

    def _start(self) -> Kernel:
        """In a copy of the lesson's folder, so that what cells write is thrown away."""
        scratch = Path(self._stack.enter_context(tempfile.TemporaryDirectory()))
        course, folder = self._lesson.path.absolute().parent, scratch / "notebooks"
        shutil.copytree(course, folder, ignore=shutil.ignore_patterns(".*", "*.ipynb"))
        for link in (scratch / "data", folder / "data"):
            if (course.parent / "data").is_dir() and not link.exists():
                link.symlink_to(course.parent / "data")
        return self._stack.enter_context(started_kernel(folder, {"COTEJO_LANG": "en"}))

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
