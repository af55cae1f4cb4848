"""The report's language, and errors that can be told in it."""

import os
from dataclasses import dataclass
from typing import Literal

Lang = Literal["en", "es", "both"]
LANGS: tuple[Lang, ...] = ("en", "es", "both")


@dataclass(frozen=True)
class Text:
    """One phrase in English and in Spanish."""

    en: str
    es: str

    def each(self, lang: Lang) -> list[str]:
        return {"en": [self.en], "es": [self.es], "both": [self.en, self.es]}[lang]

    def say(self, lang: Lang, between: str = " / ") -> str:
        return between.join(self.each(lang))


class ReportError(Exception):
    """A failure that the user can act on. `detail` is another program's words, untranslated."""

    def __init__(self, text: Text, detail: str = "") -> None:
        super().__init__(text.en)
        self.text = text
        self.detail = detail

    def say(self, lang: Lang) -> str:
        return "\n".join(filter(None, [self.text.say(lang, "\n"), self.detail]))


def default_lang() -> Lang:
    """The language in COTEJO_LANG, or both when it is not set."""
    asked = os.environ.get("COTEJO_LANG", "").strip().lower() or "both"
    for lang in LANGS:
        if asked == lang:
            return lang
    raise ReportError(
        Text(
            f"COTEJO_LANG is {asked!r}. Set it to en, es or both.",
            f"COTEJO_LANG vale {asked!r}. Usa en, es o both.",
        )
    )
