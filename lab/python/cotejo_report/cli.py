"""`cargo lab report`. Progress goes to stderr, and the paths of the reports to stdout."""

import argparse
import signal
import sys
import tempfile
from pathlib import Path

from nbformat import NotebookNode

from .arguments import UsageError, chosen_lang, parse, usage
from .document import Options, compose
from .execute import Run, require_clean_outputs, run_notebook
from .export import report_name, undrawn_formulas, write_report
from .files import all_notebooks, cannot_write, find_notebook, read_notebook
from .language import Lang, ReportError, Text

COMPARISON = "05-comparison"


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    lang: Lang = "both"
    # Being terminated must stop the kernel too, as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        lang = chosen_lang(argv)
        args = parse(argv)
        if args.help:
            print(usage(lang))
            return 0
        return _export_all(args, Options(lang, not args.no_code, args.title, args.author))
    except ReportError as error:
        print(error.say(lang), file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        _tell(Text("Interrupted.", "Interrumpido."), lang)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)


def _export_all(args: argparse.Namespace, options: Options) -> int:
    paths = _notebooks(args)
    _check_writable(Path(args.out))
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
        _tell(Text(f"No new report for: {names}", f"Sin informe nuevo para: {names}"), options.lang)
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


def _check_writable(out: Path) -> None:
    """Fails now rather than after a long run."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        raise cannot_write(out, error) from error


def _export(path: Path, args: argparse.Namespace, options: Options) -> list[Path]:
    lang = options.lang
    notebook = read_notebook(path)
    source: Run | NotebookNode = notebook
    if args.no_run:
        require_clean_outputs(notebook, path)
    else:
        _tell(Text(f"Running {path.name}", f"Ejecutando {path.name}"), lang)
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


def _tell(text: Text, lang: Lang) -> None:
    print(text.say(lang), file=sys.stderr, flush=True)
