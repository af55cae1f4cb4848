"""Links the helper into the one shared library that cells use, and the program that runs them."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

IS_MACOS = sys.platform == "darwin"
LIBRARY = "libcotejo.dylib" if IS_MACOS else "libcotejo.so"


def link(report: Path, source: Path, lib: Path) -> None:
    """`report` holds cargo's messages from building the helper. Nothing in `lib` names its own
    folder, so that a pack can carry it anywhere."""
    lib.mkdir(parents=True)
    for built in _artifacts(report):
        keep(built, lib / built.name)
    std = Path(_rustc("--print=target-libdir").strip())
    for shared in std.glob(f"libstd-*{Path(LIBRARY).suffix}"):
        keep(shared, lib / shared.name)
    helper = [f"--extern=cotejo={path}" for path in sorted(lib.glob("libcotejo[.-]*"))]
    _rustc(
        *_linking(lib),
        *helper,
        str(source),
        "--crate-name=cotejo",
        "--crate-type=dylib",
        "-Cmetadata=cells",
        # The highest level at which cells reuse this library's copies of generic code.
        "-Copt-level=1",
        f"-Clink-arg=-Wl,-install_name,@rpath/{LIBRARY}"
        if IS_MACOS
        else f"-Clink-arg=-Wl,-soname,{LIBRARY}",
        f"-o{lib / LIBRARY}",
    )
    runner = [f"--extern=cotejo={lib / LIBRARY}", f"-o{lib / 'cotejo-cells'}", "-"]
    _rustc(*_linking(lib), *runner, stdin="fn main() { cotejo::run_cells() }")
    # Their code is in the library now, and a cell's compiler reads only the descriptions.
    for archive in lib.glob("*.rlib"):
        if archive.with_suffix(".rmeta").exists() or archive.stem == "libcotejo":
            archive.unlink()


def keep(source: Path, copy: Path) -> None:
    """Gives a file a second name, or copies it where the file system cannot."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not copy.exists():
        try:
            os.link(source, copy)
        except OSError:
            shutil.copy2(source, copy)


def _artifacts(report: Path) -> Iterator[Path]:
    for line in report.read_text(encoding="utf-8").splitlines():
        message = json.loads(line)
        if message.get("filenames") and message["target"]["kind"] != ["custom-build"]:
            yield from map(Path, message["filenames"])


def _linking(lib: Path) -> list[str]:
    here = "@loader_path" if IS_MACOS else "$ORIGIN"
    return [
        "--edition=2024",
        "-Cprefer-dynamic",
        f"-Ldependency={lib}",
        f"-Clink-arg=-Wl,-rpath,{here}",
    ]


def _rustc(*arguments: str, stdin: str = "") -> str:
    command = ["rustc", *arguments]
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout
