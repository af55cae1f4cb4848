"""What the commands share: reading options, and ending with a message and a status."""

import argparse
import signal
import sys
from collections.abc import Callable
from typing import NoReturn

from .language import LANGS, Lang, ReportError, Text, default_lang


class UsageError(ReportError):
    """The command line is wrong, so nothing was run."""


class Parser(argparse.ArgumentParser):
    # What the user types before the command's name.
    launcher = "cargo lab"

    def __init__(self, command: str) -> None:
        super().__init__(prog=f"{self.launcher} {command}", add_help=False, allow_abbrev=False)
        self.add_argument("--lang")

    def error(self, message: str) -> NoReturn:
        raise UsageError(
            Text(
                f"The options could not be read. `{self.prog} --help` lists them.",
                f"No se pudieron leer las opciones. `{self.prog} --help` las enumera.",
            ),
            message,
        )


def run_command(
    name: str, usage: Text, work: Callable[[list[str], Lang], int], argv: list[str] | None
) -> int:
    argv = sys.argv[1:] if argv is None else argv
    lang: Lang = "both"
    # Being terminated must stop the kernel too, as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        lang = _chosen_lang(name, argv)
        if {"-h", "--help"}.intersection(argv):
            print(usage.say(lang, "\n\n"))
            return 0
        return work(argv, lang)
    except ReportError as error:
        print(error.say(lang), file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        tell(Text("Interrupted.", "Interrumpido."), lang)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)


def _chosen_lang(command: str, argv: list[str]) -> Lang:
    """Read before the other options, so that complaints about them use it."""
    asked = Parser(command).parse_known_args(argv)[0].lang
    if asked is None:
        return default_lang()
    for lang in LANGS:
        if asked.lower() == lang:
            return lang
    raise not_allowed("--lang", asked, "en, es, both")


def not_allowed(option: str, value: str, allowed: str) -> UsageError:
    return UsageError(
        Text(
            f"{option} cannot be {value!r}. Allowed: {allowed}.",
            f"{option} no puede ser {value!r}. Se admite: {allowed}.",
        )
    )


def tell(text: Text, lang: Lang) -> None:
    print(text.say(lang), file=sys.stderr, flush=True)
