"""Tells a lesson's own text from what its reader wrote.

Only the lesson's text has a translation, so only it may be hidden from a reader of the other
language. A notebook records that text as digests, and an edit anywhere gives another digest.
"""

import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import pairwise

from nbformat import NotebookNode

from .cells import OURS, cell_lang, has_code
from .edition import in_one_language, phrases
from .language import Lang

Digests = frozenset[str]
RECORD = "lesson_text"


def digest(text: str) -> str:
    return hashlib.sha256(" ".join(text.split()).encode(errors="replace")).hexdigest()[:8]


def lesson_text(notebook: NotebookNode) -> Digests | None:
    """None for a notebook that says nothing of it, and is not a lesson that was released so."""
    match notebook.metadata.get(OURS):
        case {"lesson_text": str(digests)}:
            return frozenset(digests.split())
    prose = [*map(digest, _paired_prose(notebook))]
    is_released = 2 * sum(one in _released() for one in prose) > len(prose)
    return bilingual_text(notebook) & _released() if is_released else None


def record(notebook: NotebookNode, text: Digests) -> None:
    if not isinstance(notebook.metadata.get(OURS), dict):
        notebook.metadata[OURS] = NotebookNode()
    notebook.metadata[OURS][RECORD] = " ".join(sorted(text))


def bilingual_text(notebook: NotebookNode) -> Digests:
    """Every cell that is tagged with a language, and every phrase of code that has both."""
    prose = (cell.source for cell in notebook.cells if cell_lang(cell))
    return frozenset(map(digest, [*prose, *_code_phrases(notebook)]))


def translated_text(notebook: NotebookNode) -> Digests:
    """The same, less the prose that lacks its translation. With no such pair it is no lesson."""
    prose = [*_paired_prose(notebook)]
    return frozenset(map(digest, [*prose, *_code_phrases(notebook)] if prose else []))


def is_shown(cell: NotebookNode, lang: Lang, lessons: Digests | None) -> bool:
    """Where `lessons` is None, all text is taken for the lesson's."""
    if lang == "both" or cell_lang(cell) in (None, lang):
        return True
    return lessons is not None and digest(cell.source) not in lessons


def code_in(source: str, lang: Lang, lessons: Digests | None) -> str:
    return in_one_language(source, lang, lambda pair: lessons is None or digest(pair) in lessons)


def _paired_prose(notebook: NotebookNode) -> Iterator[str]:
    for first, second in pairwise(filter(cell_lang, notebook.cells)):
        if (cell_lang(first), cell_lang(second)) == ("en", "es"):
            yield from (first.source, second.source)


def _code_phrases(notebook: NotebookNode) -> Iterator[str]:
    sources = (cell.source for cell in notebook.cells if has_code(cell))
    return (phrase.both for source in sources for phrase in phrases(source))


@cache
def _released() -> Digests:
    lines = files(__package__).joinpath("released.txt").read_text(encoding="utf-8").splitlines()
    return frozenset(one for line in lines if not line.startswith("#") for one in line.split())
