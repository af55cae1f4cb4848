"""Joins each footnote's mark to its text, which may be in another cell."""

from dataclasses import dataclass

from bs4 import Tag

from .blocks import Block, Prose, trees
from .markup import FOOTNOTE_MARK, FOOTNOTE_TEXT


@dataclass
class _Note:
    label: str
    text: Tag
    block: int
    is_translation: bool
    number: int = 0


def take_footnotes(blocks: list[Block]) -> list[Tag]:
    """Numbers the marks, and moves their texts out of the blocks. What has no partner stays."""
    places = [(at, tree) for at, block in enumerate(blocks) for tree in trees(block)]
    notes = [
        _Note(text.span.extract().get_text(), text, at, _is_translation(blocks[at]))
        for at, tree in places
        for text in tree.select(f".{FOOTNOTE_TEXT}")
        if text.span
    ]
    taken: list[Tag] = []
    for at, tree in places:
        for mark in tree.select(f".{FOOTNOTE_MARK}"):
            note = _nearest(notes, mark.get_text(), at, _is_translation(blocks[at]))
            if note is None or mark.find_parent(class_=FOOTNOTE_TEXT):
                mark.replace_with(f"[^{mark.get_text()}]")
                continue
            if not note.number:
                taken.append(note.text)
                note.number = len(taken)
            mark.string = str(note.number)
    for note in notes:
        if note.number:
            note.text.extract()
        else:
            (note.text.p or note.text).insert(0, f"[^{note.label}]: ")
    return taken


def _is_translation(block: Block) -> bool:
    return isinstance(block, Prose) and block.translation


def _nearest(notes: list[_Note], label: str, block: int, is_translation: bool) -> _Note | None:
    """Each cell may have its own `[^1]`. A text in the mark's language, and after it, wins."""
    return min(
        (note for note in notes if note.label == label),
        key=lambda it: (
            it.is_translation != is_translation,
            it.block < block,
            abs(it.block - block),
        ),
        default=None,
    )
