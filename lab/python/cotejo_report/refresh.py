"""For authors: runs notebooks and stores their outputs in place, in each language.

All the bilingual text that a notebook then has is recorded as the lesson's own."""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .authorship import bilingual_text, record
from .cells import OURS, has_tag
from .execute import CELL_SECONDS, Run, code_cells, run_notebook
from .files import all_notebooks, find_notebook, read_notebook, write_atomically
from .kernel import METADATA
from .language import Lang, ReportError, Text


def local_folders(notebook: Path) -> dict[str, str]:
    """The folders of this machine that an output could name, and what stands for each."""
    project = notebook.absolute().parent.parent
    named = [
        (tempfile.gettempdir(), "$TMPDIR"),
        (str(Path.home()), "~"),
        (str(project), "."),
        *((os.environ.get(name), f"${name}") for name in ("COTEJO_HOME", "COTEJO_DATA")),
    ]
    return {
        str(form): stand_in
        for folder, stand_in in named
        if folder
        for form in (Path(folder).absolute(), Path(folder).resolve())
        if form != form.parent
    }


def without_folders(text: str, folders: dict[str, str]) -> str:
    longest_first = "|".join(map(re.escape, sorted(folders, key=len, reverse=True)))
    # The look-behind also keeps the search out of base64 pictures.
    pattern = rf"(?<![\w+/.,])(?:{longest_first})(?![\w+-])"
    return re.sub(pattern, lambda match: folders[match[0]], text) if folders else text


def tidy(notebook: NotebookNode, folders: dict[str, str]) -> None:
    """Removes what differs from one machine or day to the next."""
    notebook.metadata.update(nbformat.from_dict(METADATA))
    for cell in notebook.cells:
        for key in ("execution", "trusted"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code" and has_tag(cell, "solution"):
            cell.outputs = []
        elif cell.cell_type == "code":
            cell.outputs = [out for out in cell.outputs if not _links_to_files(out)]
        for out in cell.get("outputs", []):
            if "text" in out:
                out.text = without_folders(out.text, folders)
            for kind, content in out.get("data", {}).items():
                if kind.startswith("text/"):
                    out.data[kind] = without_folders(content, folders)


def _links_to_files(output: NotebookNode) -> bool:
    """The files are on the author's machine alone."""
    return 'class="cotejo-links"' in output.get("data", {}).get("text/html", "")


def add_language(notebook: NotebookNode, rerun: NotebookNode, lang: Lang) -> None:
    """Keeps beside each displayed output what it becomes in one language."""
    for cell, twin in zip(code_cells(notebook), code_cells(rerun), strict=True):
        both, one = ([out for out in each.outputs if "data" in out] for each in (cell, twin))
        for output, version in zip(both, one, strict=True) if len(both) == len(one) else ():
            if version.data != output.data:
                output.metadata.setdefault(OURS, NotebookNode())[lang] = version.data


def refresh(
    path: Path, *, store: bool = True, quick: bool = False, timeout: float = CELL_SECONDS
) -> Run:
    notebook = read_notebook(path)
    before = path.read_bytes()
    run = run_notebook(notebook, path, "both", timeout=timeout, provenance=False)
    if store:
        tidy(run.notebook, local_folders(path))
        languages: list[Lang] = [] if quick else ["en", "es"]
        for lang in languages:
            rerun = run_notebook(notebook, path, lang, timeout=timeout, provenance=False).notebook
            tidy(rerun, local_folders(path))
            add_language(run.notebook, rerun, lang)
        record(run.notebook, bilingual_text(run.notebook))
        if path.read_bytes() != before:
            raise ReportError(
                Text(
                    f"{path.name} was edited while it ran, so nothing was stored. Run it again.",
                    f"{path.name} cambió mientras corría y no se guardó nada. Ejecútalo de nuevo.",
                )
            )
        write_atomically(path, f"{nbformat.writes(run.notebook)}\n".encode())
    return run


def timings(path: Path, run: Run) -> str:
    first_table = "none" if run.first_table_seconds is None else f"{run.first_table_seconds:.1f} s"
    slowest = sorted(enumerate(run.cell_seconds, 1), key=lambda cell: -cell[1])[:3]
    return (
        f"{path.name}: total {run.total_seconds:.1f} s, first table {first_table}, "
        f"median cell {run.median_cell_seconds():.2f} s, {len(code_cells(run.notebook))} cells; "
        f"slowest: {', '.join(f'cell {number} {seconds:.1f} s' for number, seconds in slowest)}"
    )


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m cotejo_report.refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="paths or lesson names")
    parser.add_argument("--all", action="store_true", help="every notebook of the course")
    parser.add_argument("--time-only", action="store_true", help="print the times, store nothing")
    parser.add_argument("--quick", action="store_true", help="one run: only bilingual outputs")
    parser.add_argument("--timeout", type=float, default=CELL_SECONDS, help="seconds per cell")
    args = parser.parse_args(argv)
    if not args.notebooks and not args.all:
        parser.error("name a notebook, or give --all")
    try:
        paths = (all_notebooks() if args.all else []) + [*map(find_notebook, args.notebooks)]
    except ReportError as error:
        parser.error(error.say("en"))
    status = 0
    for path in paths:
        try:
            run = refresh(path, store=not args.time_only, quick=args.quick, timeout=args.timeout)
            print(timings(path, run), flush=True)
        except ReportError as error:
            print(error.say("en"), file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
