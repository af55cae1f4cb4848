"""How long a notebook keeps its reader waiting, on this kernel and on another checkout's.

cargo lab run python benches/waits.py "$(cd OTHER && cargo lab run printenv JUPYTER_PATH)" 00 01 05
"""

import os
import shutil
import statistics
import sys
import time
from collections import defaultdict
from pathlib import Path

from cotejo_report.execute import CELL_SECONDS, Run, code_cells, run_notebook
from cotejo_report.files import find_notebook, read_notebook
from cotejo_report.kernel import started_kernel

Waits = dict[str, list[float]]


def measure(lesson: Path, jupyter_path: str, waits: Waits) -> None:
    os.environ["JUPYTER_PATH"] = jupyter_path
    notebook = read_notebook(lesson)

    def run() -> Run:
        return run_notebook(notebook, lesson, "both", provenance=False)

    shutil.rmtree(Path(jupyter_path).with_name("cells"), ignore_errors=True)
    first, again = run(), run()
    # The first cell's time is the kernel's start.
    waits["a new cell"] += first.cell_seconds[1:]
    waits["launch to the first table, nothing compiled yet"].append(first.first_table_seconds or 0)
    waits["restart to the first table"].append(again.first_table_seconds or 0)
    waits["a lesson, the first time"].append(first.total_seconds)
    waits["a lesson again, after a restart"].append(again.total_seconds)
    with started_kernel(lesson.parent, {}) as kernel:
        for cell in code_cells(notebook)[:12]:
            kernel.run(cell.source, CELL_SECONDS)
            start = time.monotonic()
            if kernel.run(cell.source, CELL_SECONDS).failure is None:
                waits["an unchanged cell again"].append(time.monotonic() - start)


def main(other: str, *lessons: str) -> None:
    kernels: dict[str, Waits] = {
        path: defaultdict(list) for path in (other, os.environ["JUPYTER_PATH"])
    }
    for lesson in lessons:
        for path, waits in kernels.items():
            measure(find_notebook(lesson), path, waits)
    theirs, ours = kernels.values()
    print("| median wait | other | this | ratio |\n|---|---|---|---|")
    for name in ours:
        before, after = (statistics.median(waits[name]) for waits in (theirs, ours))
        print(f"| {name} | {before:.2f} s | {after:.2f} s | {after / before:.2f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
