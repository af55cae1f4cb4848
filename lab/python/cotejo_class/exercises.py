"""The exercises of a teacher's lesson, and a student's answers to them."""

from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from cotejo_report.cells import exercise_number, has_tag
from cotejo_report.edition import in_one_language
from cotejo_report.language import LANGS


@dataclass(frozen=True)
class Exercise:
    """Where its cells are in the lesson."""

    number: int
    statement: int
    starter: int
    check: int


@dataclass(frozen=True)
class Lesson:
    path: Path
    cells: list[NotebookNode]

    def exercises(self) -> list[Exercise]:
        found: list[Exercise] = []
        number = statement = starter = None
        for at, cell in enumerate(self.cells):
            if (stated := exercise_number(cell)) not in (None, number):
                number, statement = stated, at
            elif has_tag(cell, "exercise"):
                starter = at
            elif has_tag(cell, "check") and starter is not None:
                number = number or (found[-1].number + 1 if found else 1)
                found.append(Exercise(number, statement or starter, starter, at))
                number = statement = starter = None
        return found

    def places(self, returned: list[NotebookNode]) -> list[int | None]:
        """Where each returned cell is in the lesson. One that the student added is nowhere."""
        by_id = {cell.id: at for at, cell in enumerate(self.cells) if "id" in cell}
        return [by_id.get(cell.get("id")) for cell in returned]

    def answer(self, exercise: Exercise, returned: list[NotebookNode]) -> list[tuple[str, bool]]:
        """The student's code for it, cell by cell, and whether each cell is an added one."""
        answer = []
        is_inside = False
        for cell, at in zip(returned, self.places(returned), strict=True):
            if at is not None:
                is_inside = exercise.statement <= at < exercise.check
            is_added = at is None and is_inside and not has_tag(cell, "check")
            if (
                cell.cell_type == "code"
                and cell.source.strip()
                and (is_added or at == exercise.starter)
            ):
                answer.append((cell.source, is_added))
        return answer

    def is_starter(self, exercise: Exercise, source: str) -> bool:
        starter = self.cells[exercise.starter].source
        return any(source.split() == in_one_language(starter, lang).split() for lang in LANGS)


def lesson_of(returned: list[NotebookNode], lessons: list[Lesson]) -> Lesson | None:
    """The one with most cells in common, since students rename their files."""

    def shared(lesson: Lesson) -> int:
        return sum(at is not None for at in lesson.places(returned))

    return max(filter(shared, lessons), key=shared, default=None)
