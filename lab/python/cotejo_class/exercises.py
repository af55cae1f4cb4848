"""The exercises of a teacher's lesson, and a student's answers to them."""

from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from cotejo_report.cells import code_of, exercise_number, has_tag
from cotejo_report.edition import in_one_language
from cotejo_report.language import LANGS

from .folding import REMAINDER_ID


@dataclass(frozen=True)
class Exercise:
    """Where its cells are in the lesson."""

    number: int
    statement: int
    starter: int
    check: int


@dataclass(frozen=True)
class Piece:
    """A cell that the student wrote or changed. It follows the lesson's cell at `place`."""

    source: str
    place: int
    is_added: bool


@dataclass
class Answer:
    """`text` is what was typed outside a code cell, and `above` the student's earlier code."""

    code: list[Piece] = field(default_factory=list)
    text: list[Piece] = field(default_factory=list)
    above: list[Piece] = field(default_factory=list)
    has_untouched_starter: bool = False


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

    def answer(self, exercise: Exercise, returned: list[NotebookNode]) -> Answer:
        answer, place = Answer(), -1
        for cell, at in zip(returned, self.places(returned), strict=True):
            place = place if at is None else at
            if not cell.source.strip() or not _may_be_an_answer(cell):
                continue
            if at is not None and self._is_untouched(at, cell):
                answer.has_untouched_starter |= at == exercise.starter
                continue
            piece = Piece(code_of(cell).strip("`"), place, at != exercise.starter)
            if exercise.statement <= place < exercise.check:
                (answer.code if cell.cell_type == "code" else answer.text).append(piece)
            elif place < exercise.statement and cell.cell_type == "code":
                answer.above.append(piece)
        return answer

    def _is_untouched(self, at: int, cell: NotebookNode) -> bool:
        versions = (in_one_language(self.cells[at].source, lang) for lang in LANGS)
        return any(cell.source.split() == version.split() for version in versions)


def _may_be_an_answer(cell: NotebookNode) -> bool:
    is_translation = cell.get("id", "").startswith(REMAINDER_ID)
    return not (has_tag(cell, "check") or has_tag(cell, "solution") or is_translation)


def lesson_of(returned: list[NotebookNode], lessons: list[Lesson]) -> Lesson | None:
    """The one with most cells in common, since students rename their files."""

    def shared(lesson: Lesson) -> int:
        return sum(at is not None for at in lesson.places(returned))

    return max(filter(shared, lessons), key=shared, default=None)
