"""`cargo lab report`. Progress goes to stderr, and the paths of the reports to stdout."""

import argparse
import sys
from pathlib import Path

from nbformat import NotebookNode

from .arguments import USAGE, parse
from .command import UsageError, run_command, tell
from .cover import read_cover
from .document import Options, compose
from .execute import Run, require_clean_outputs, run_notebook
from .export import report_name, undrawn_formulas, write_report
from .files import all_notebooks, check_replaceable, check_writable, find_notebook, read_notebook
from .language import Lang, ReportError, Text

COMPARISON = "05-comparison"


def main(argv: list[str] | None = None) -> int:
    return run_command("report", USAGE, _export_all, argv)


def _export_all(argv: list[str], lang: Lang) -> int:
    args = parse(argv)
    authors = tuple(filter(None, args.author))
    options = Options(lang, args.code, args.title, authors, args.paper, args.solutions)
    paths = _notebooks(args)
    check_writable(Path(args.out))
    failed = []
    for path in paths:
        try:
            for report in _export(path, args, options):
                print(report, flush=True)
        except ReportError as error:
            print(error.say(options.lang), file=sys.stderr)
            failed.append(path.name)
    if failed:
        names = ", ".join(failed)
        tell(Text(f"No new report for: {names}", f"Sin informe nuevo para: {names}"), options.lang)
    return 1 if failed else 0


def _notebooks(args: argparse.Namespace) -> list[Path]:
    names = args.notebooks or ([] if args.all else [COMPARISON])
    by_name: dict[str, Path] = {}
    for path in [*(all_notebooks() if args.all else []), *map(find_notebook, names)]:
        other = by_name.setdefault(path.stem.casefold(), path)
        if not other.samefile(path):
            raise UsageError(
                Text(
                    f"{other} and {path} would write the same report. Export them one at a time, "
                    "each with its own --out.",
                    f"{other} y {path} escribirían el mismo informe. Expórtalos por separado, "
                    "cada uno con su propio --out.",
                )
            )
    return list(by_name.values())


def _export(path: Path, args: argparse.Namespace, options: Options) -> list[Path]:
    lang = options.lang
    for kind in args.formats:
        check_replaceable(Path(args.out, f"{report_name(path, lang)}.{kind}"))
    notebook = read_notebook(path)
    source: Run | NotebookNode = notebook
    if args.no_run:
        require_clean_outputs(notebook, path)
    else:
        # A fault in the cover is better told before a long run.
        read_cover(notebook.cells, path)
        tell(Text(f"Running {path.name}", f"Ejecutando {path.name}"), lang)
        source = run_notebook(
            notebook,
            path,
            lang,
            timeout=args.timeout,
            on_cell=lambda number, count: _show_progress(number, count, lang),
        )
    document = compose(source, path, options)
    for latex in undrawn_formulas(document) if args.formats != ["md"] else []:
        warning = Text("This formula is shown as typed", "Esta fórmula se muestra tal cual")
        print(f"{path.name}: {warning.say(lang)}: {latex}", file=sys.stderr)
    return write_report(document, Path(args.out), report_name(path, lang), args.formats)


def _show_progress(number: int, count: int, lang: Lang) -> None:
    line = f"  {Text('cell', 'celda').say(lang)} {number}/{count}"
    if sys.stderr.isatty():
        print(line, end="\r", file=sys.stderr, flush=True)
    elif number % 10 == 0:
        print(line, file=sys.stderr)
