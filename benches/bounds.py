"""The command's peak memory on many categories, and its time under a budget. Rows are simulated.

cargo lab run python benches/bounds.py COTEJO_COMMAND
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path

RANDOM = random.Random(0)
EFFECTS = [[RANDOM.gauss(0, 0.4) for _ in range(90)] for _ in range(12)]
SAVING = "--target y --save model.json --report page.html"


def of_categories(has_signal: bool) -> list[object]:
    codes = RANDOM.choices(range(90), k=12)
    signal = has_signal * sum(own[code] for own, code in zip(EFFECTS, codes, strict=True))
    return [*(f"v{code}" for code in codes), signal + RANDOM.gauss(0, 1.5) > 0]


def of_numbers(has_classes: bool) -> list[object]:
    values = [round(RANDOM.gauss(0, 1), 3) for _ in range(3000)]
    target = sum(values[:5]) + values[5] * values[6] + RANDOM.gauss(0, 1)
    return [*values, target > 0 if has_classes else round(target, 3)]


def write(name: str, count: int, row: Callable[[], list[object]]) -> None:
    # Line by line, because a child's peak starts at this process's size.
    with Path(name).open("w") as file:
        print(*(f"c{at}" for at in range(len(row()) - 1)), "y", sep=",", file=file)
        for _ in range(count):
            print(",".join(map(str, row())), file=file)


def measure(command: Path, what: str, line: str) -> None:
    started = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([command, *line.split()], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    seconds, failed = time.perf_counter() - started, " (refused)" if status else ""
    print(f"| {what}{failed} | {usage.ru_maxrss / 1000:.0f} MB | {seconds:.1f} s |", flush=True)


def main(command: Path) -> None:
    write("some.csv", 300_000, lambda: of_categories(True))
    write("noise.csv", 300_000, lambda: of_categories(False))
    write("many.csv", 1_000_000, lambda: of_categories(True))
    with Path("vast.csv").open("w") as vast:
        for copy in range(10):
            with Path("many.csv").open() as many:
                vast.writelines(islice(many, min(copy, 1), None))
    write("wide.csv", 3000, lambda: of_numbers(True))
    write("amounts.csv", 3000, lambda: of_numbers(False))
    Path("sparse.txt").write_text("".join(f"{at % 2} {at}:1\n" for at in range(1, 20_000)))
    print("| work | peak memory | time |\n|---|---|---|")
    for what, line in [
        ("`auto`, 300,000 rows of categories, random labels", f"auto noise.csv {SAVING}"),
        ("`auto`, 300,000 rows of categories", f"auto some.csv {SAVING}"),
        ("`predict`, 300,000 rows", "predict model.json some.csv --out answers.csv"),
        ("`auto`, a million rows", f"auto many.csv {SAVING}"),
        ("`predict`, a million rows", "predict model.json many.csv --out answers.csv"),
        ("`predict`, ten million rows", "predict model.json vast.csv --out answers.csv"),
        ("a libsvm file past the limits", "auto sparse.txt --target label"),
        ("reading 3,000 × 3,000 numbers", "auto wide.csv --target absent"),
        ("`--budget 5` on them, two classes", f"auto wide.csv --budget 5 {SAVING}"),
        ("`--budget 5` on them, a number", f"auto amounts.csv --budget 5 {SAVING}"),
        ("the same, with high effort", f"auto amounts.csv --budget 5 --effort high {SAVING}"),
        ("the same, with a refit", f"auto amounts.csv --budget 5 --refit {SAVING}"),
    ]:
        measure(command, what, line)


if __name__ == "__main__":
    given = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(given)
