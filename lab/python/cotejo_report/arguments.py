"""The options of `cargo lab report`, with help and complaints in the user's language."""

import argparse

from .command import Parser, not_allowed
from .cover import CODE_PLACES, PAPERS
from .execute import CELL_SECONDS
from .export import FORMATS
from .language import Text

_CHOICES = {"code": CODE_PLACES, "paper": PAPERS, "solutions": ("apart", "inline", "none")}
USAGE = Text(
    f"""\
Runs notebooks and writes their reports. With no NOTEBOOK, runs the comparison.

cargo lab report [NOTEBOOK...] [OPTIONS]

  NOTEBOOK              an .ipynb file, or a lesson: 01-svm, 01 or svm
  --all                 every notebook in the notebooks folder
  --lang en|es|both     default: COTEJO_LANG, or else both
  --format html|pdf|md  default: html; give several as html,pdf
  --paper a4|letter     the size of a PDF's pages; default: a4
  --solutions WHERE     apart: folded in HTML, at the end otherwise (the default);
                        inline: under each exercise; none: left out
  --code WHERE          inline: above its results (the default); appendix: at the end;
                        none: left out, as with --no-code
  --out DIR             default: reports
  --title TEXT          default: the cover's, or else the notebook's first heading
  --author TEXT         one for each author, in place of the cover's
  --no-run              use the outputs stored in the notebook
  --timeout SECONDS     the longest that one cell may take; default: {CELL_SECONDS:.0f}""",
    f"""\
Ejecuta cuadernos y escribe sus informes. Sin CUADERNO, ejecuta la comparación.

cargo lab report [CUADERNO...] [OPCIONES]

  CUADERNO              un archivo .ipynb, o una lección: 01-svm, 01 o svm
  --all                 todos los cuadernos de la carpeta notebooks
  --lang en|es|both     por omisión: COTEJO_LANG y, si no está, both (ambos)
  --format html|pdf|md  por omisión: html; para varios, html,pdf
  --paper a4|letter     el tamaño de página del PDF (letter es carta); por omisión: a4
  --solutions DÓNDE     apart: plegadas en HTML y, si no, al final (por omisión);
                        inline: bajo cada ejercicio; none: sin soluciones
  --code DÓNDE          inline: sobre sus resultados (por omisión); appendix: al final;
                        none: sin código, igual que --no-code
  --out CARPETA         por omisión: reports
  --title TEXTO         por omisión: el de la portada o el primer encabezado del cuaderno
  --author TEXTO        uno por autor, en lugar de los de la portada
  --no-run              usa las salidas guardadas en el cuaderno
  --timeout SEGUNDOS    lo más que puede tardar una celda; por omisión: {CELL_SECONDS:.0f}""",
)


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser("report")
    parser.add_argument("notebooks", nargs="*")
    for flag in ("--all", "--no-run"):
        parser.add_argument(flag, action="store_true")
    parser.add_argument("--title")
    parser.add_argument("--author", action="append", default=[])
    for name in _CHOICES:
        parser.add_argument(f"--{name}", type=str.lower)
    parser.add_argument("--no-code", dest="code", action="store_const", const="none")
    parser.set_defaults(solutions="apart")
    parser.add_argument("--format", action="append")
    parser.add_argument("--out", default="reports")
    parser.add_argument("--timeout", type=float, default=CELL_SECONDS)
    args = parser.parse_intermixed_args(argv)
    args.formats = list(dict.fromkeys(",".join(args.format or ["html"]).lower().split(",")))
    for kind in args.formats:
        if kind not in FORMATS:
            raise not_allowed("--format", kind, ", ".join(FORMATS))
    for name, choices in _CHOICES.items():
        if getattr(args, name) not in (None, *choices):
            raise not_allowed(f"--{name}", getattr(args, name), ", ".join(choices))
    if not args.timeout > 0:
        raise not_allowed("--timeout", str(args.timeout), "> 0")
    return args
