"""Rust code in one language: half of each pair of comments, and of each pair of strings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .language import Lang

_MARKED = r"//[/!]? ?(?:en|es):[^\n]*"
_TOKEN = re.compile(
    rf"""
      (?P<comments>{_MARKED.replace(" ", "[ ]")}(?:\n[ \t]*{_MARKED.replace(" ", "[ ]")})*)
    | (?P<remark>//[^\n]*|/\*.*?\*/)
    | (?P<string>r(?P<hashes>\#*)".*?"(?P=hashes)|"(?:\\.|[^"\\])*")
    | '(?:\\.[^'\n]*|[^'\\])'
    | (?P<open>(?:(?P<call>text!|check!|Text::new)\s*)?[(\[{{])
    | \w+
    | \S
    """,
    re.VERBOSE | re.DOTALL,
)
_COMMENT = re.compile(r"(//[/!]?) ?(en|es): ?(.*)")
Token = re.Match[str]


@dataclass(frozen=True, order=True)
class _Cut:
    start: int
    end: int
    kept: str


def in_one_language(source: str, lang: Lang) -> str:
    for cut in reversed(_cuts(source, lang)):
        source = source[: cut.start] + cut.kept + source[cut.end :]
    return source


def with_both_languages(edited: str, original: str, lang: Lang) -> str:
    """Gives back to an edited edition the translation of each phrase that it still has."""
    shown = in_one_language(edited, lang)
    if edited == in_one_language(original, lang):
        return original
    for cut in _cuts(original, lang):
        for place in re.finditer(re.escape(cut.kept), edited):
            pair = original[cut.start : cut.end]
            restored = edited[: place.start()] + pair + edited[place.end() :]
            # The same words may stand elsewhere, where a translation would change the code.
            if in_one_language(restored, lang) == shown:
                edited = restored
                break
    return edited


def _cuts(source: str, lang: Lang) -> list[_Cut]:
    if lang == "both":
        return []
    cuts: list[_Cut] = []
    # Each open bracket, followed by the tokens directly inside it.
    groups: list[list[Token]] = []
    for token in _TOKEN.finditer(source):
        if token["comments"]:
            cuts += _comment_cut(token, lang)
        elif token["open"]:
            groups.append([token])
        elif groups and not token["remark"]:
            if token[0] in ")]}":
                cuts += _string_cuts(groups.pop(), lang)
            if groups:
                groups[-1].append(token)
    apart: list[_Cut] = []
    for cut in sorted(cuts):
        if not apart or apart[-1].end <= cut.start:
            apart.append(cut)
    return apart


def _comment_cut(comments: Token, lang: Lang) -> Iterator[_Cut]:
    lines = _COMMENT.findall(comments[0])
    if {language for _, language, _ in lines} == {"en", "es"}:
        indent = comments[0].rpartition("\n")[2].partition("/")[0]
        kept = (f"{mark} {words}" for mark, language, words in lines if language == lang)
        yield _Cut(comments.start(), comments.end(), f"\n{indent}".join(kept))


def _string_cuts(group: list[Token], lang: Lang) -> Iterator[_Cut]:
    opening, *inside = group
    shape = "".join("s" if t["string"] else t[0] if t[0] in ",;" else "x" for t in inside)
    pattern = r"(?<=,)s,s,?(?=;|$)" if opening["call"] == "check!" else r"^s,s,?$"
    for pair in re.finditer(pattern, shape) if opening["call"] else ():
        first, last = inside[pair.start()], inside[pair.end() - 1]
        kept = inside[pair.start() + (2 if lang == "es" else 0)][0]
        if opening["call"] == "Text::new":
            yield _Cut(opening.start(), last.end(), f"Text::from({kept}")
        else:
            yield _Cut(first.start(), last.end(), kept)
