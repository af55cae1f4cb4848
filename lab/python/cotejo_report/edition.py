"""Rust code in one language: half of each pair of comments, and of each pair of strings."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from .language import Lang

_MARKED = r"//[/!]? ?(?:en|es):[^\n]*"
_TOKEN = re.compile(
    rf"""
      (?P<comments>{_MARKED.replace(" ", "[ ]")}(?:\n[ \t]*{_MARKED.replace(" ", "[ ]")})*)
    | <summary>(?P<english>[^<>/\n]+)[ ]/[ ](?P<spanish>[^<>/\n]+)</summary>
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
class Phrase:
    """Where a pair stands in its source, as it is written there and in each language."""

    start: int
    end: int
    both: str
    en: str
    es: str

    def say(self, lang: Lang) -> str:
        return {"en": self.en, "es": self.es, "both": self.both}[lang]


def in_one_language(
    source: str, lang: Lang, may_cut: Callable[[str], bool] = lambda pair: True
) -> str:
    for phrase in reversed(phrases(source)):
        if may_cut(phrase.both):
            source = source[: phrase.start] + phrase.say(lang) + source[phrase.end :]
    return source


def with_both_languages(
    typed: str, known: Iterable[Phrase], lang: Lang, shown: Callable[[str], str] | None = None
) -> str:
    """Restores each known phrase that `typed` has, as long as the result is `shown` the same."""
    shown = shown or (lambda source: in_one_language(source, lang))
    wanted = shown(typed)
    for phrase in known:
        for place in reversed([*re.finditer(re.escape(phrase.say(lang)), typed)]):
            restored = typed[: place.start()] + phrase.both + typed[place.end() :]
            # The same words may stand elsewhere, where a translation would change the code.
            if shown(restored) == wanted:
                typed = restored
    return typed


def phrases(source: str) -> list[Phrase]:
    found: list[Phrase] = []
    # Each open bracket, followed by the tokens directly inside it.
    groups: list[list[Token]] = []
    for token in _TOKEN.finditer(source):
        if token["comments"]:
            found += _comment_phrases(token)
        elif token["english"]:
            titles = (f"<summary>{title}</summary>" for title in token.group("english", "spanish"))
            found.append(_phrase(token, token, *titles))
        elif token["open"]:
            groups.append([token])
        elif groups and not token["remark"]:
            if token[0] in ")]}":
                found += _string_phrases(groups.pop())
            if groups:
                groups[-1].append(token)
    apart: list[Phrase] = []
    for phrase in sorted(found):
        if not apart or apart[-1].end <= phrase.start:
            apart.append(phrase)
    return apart


def _phrase(first: Token, last: Token, *versions: str) -> Phrase:
    return Phrase(first.start(), last.end(), first.string[first.start() : last.end()], *versions)


def _comment_phrases(comments: Token) -> Iterator[Phrase]:
    lines = _COMMENT.findall(comments[0])
    if {language for _, language, _ in lines} == {"en", "es"}:
        indent = comments[0].rpartition("\n")[2].partition("/")[0]
        versions = (
            f"\n{indent}".join(f"{mark} {words}" for mark, its, words in lines if its == lang)
            for lang in ("en", "es")
        )
        yield _phrase(comments, comments, *versions)


def _string_phrases(group: list[Token]) -> Iterator[Phrase]:
    opening, *inside = group
    shape = "".join("s" if t["string"] else t[0] if t[0] in ",;" else "x" for t in inside)
    pattern = r"(?<=,)s,s,?(?=;|$)" if opening["call"] == "check!" else r"^s,s,?$"
    for pair in re.finditer(pattern, shape) if opening["call"] else ():
        first, last = inside[pair.start()], inside[pair.end() - 1]
        versions = first[0], inside[pair.start() + 2][0]
        if opening["call"] == "Text::new":
            yield _phrase(opening, last, *(f"Text::from({version}" for version in versions))
        else:
            yield _phrase(first, last, *versions)
