"""The options of `cargo lab report`, with help and complaints in the user's language."""

import argparse
from typing import NoReturn

from .execute import CELL_SECONDS
from .export import FORMATS
from .language import LANGS, Lang, ReportError, Text, default_lang

_HELP = Text(
    """\
Runs notebooks and writes their reports. With no NOTEBOOK, runs the comparison.

cargo lab report [NOTEBOOK...] [OPTIONS]

  NOTEBOOK              an .ipynb file, or a lesson: 01-svm, 01 or svm
  --all                 every notebook in the notebooks folder
  --lang en|es|both     default: COTEJO_LANG, or else both
  --format html|pdf|md  default: html; give several as html,pdf
  --no-code             leave the code out, and keep its results
  --out DIR             default: reports
  --title TEXT          default: the notebook's first heading
  --author TEXT         shown under the title
  --no-run              use the outputs stored in the notebook
  --timeout SECONDS     the longest that one cell may take; default: {seconds:.0f}""",
    """\
Ejecuta cuadernos y escribe sus informes. Sin CUADERNO, ejecuta la comparación.

cargo lab report [CUADERNO...] [OPCIONES]

  CUADERNO              un archivo .ipynb, o una lección: 01-svm, 01 o svm
  --all                 todos los cuadernos de la carpeta notebooks
  --lang en|es|both     por omisión: COTEJO_LANG y, si no está, both (ambos)
  --format html|pdf|md  por omisión: html; para varios, html,pdf
  --no-code             omite el código y conserva sus resultados
  --out CARPETA         por omisión: reports
  --title TEXTO         por omisión: el primer encabezado del cuaderno
  --author TEXTO        aparece bajo el título
  --no-run              usa las salidas guardadas en el cuaderno
  --timeout SEGUNDOS    lo más que puede tardar una celda; por omisión: {seconds:.0f}""",
)


class UsageError(ReportError):
    """The command line is wrong, so nothing was run."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(
            Text(
                "The options could not be read. `cargo lab report --help` lists them.",
                "No se pudieron leer las opciones. `cargo lab report --help` las enumera.",
            ),
            message,
        )


def usage(lang: Lang) -> str:
    return _HELP.say(lang, "\n\n").format(seconds=CELL_SECONDS)


def chosen_lang(argv: list[str]) -> Lang:
    """Read before the other options, so that complaints about them use it."""
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("--lang")
    asked = parser.parse_known_args(argv)[0].lang
    if asked is None:
        return default_lang()
    for lang in LANGS:
        if asked.lower() == lang:
            return lang
    raise _not_allowed("--lang", asked, "en, es, both")


def parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("notebooks", nargs="*")
    for flag in ("--all", "--no-code", "--no-run"):
        parser.add_argument(flag, action="store_true")
    for option in ("--lang", "--title", "--author"):
        parser.add_argument(option)
    parser.add_argument("-h", "--help", action="store_true")
    parser.add_argument("--format", action="append")
    parser.add_argument("--out", default="reports")
    parser.add_argument("--timeout", type=float, default=CELL_SECONDS)
    args = parser.parse_intermixed_args(argv)
    args.formats = list(dict.fromkeys(",".join(args.format or ["html"]).lower().split(",")))
    for kind in args.formats:
        if kind not in FORMATS:
            raise _not_allowed("--format", kind, ", ".join(FORMATS))
    if not args.timeout > 0:
        raise _not_allowed("--timeout", str(args.timeout), "> 0")
    return args


def _not_allowed(option: str, value: str, allowed: str) -> UsageError:
    return UsageError(
        Text(
            f"{option} cannot be {value!r}. Allowed: {allowed}.",
            f"{option} no puede ser {value!r}. Se admite: {allowed}.",
        )
    )
