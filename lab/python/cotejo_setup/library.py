"""Links the helper into the one shared library that cells use, and the programs that load it."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

IS_MACOS = sys.platform == "darwin"
LIBRARY = "libcotejo.dylib" if IS_MACOS else "libcotejo.so"
# The crates that the command names besides the helper, and the file that says where they are.
COMMANDS_CRATES = ("clap", "serde_json")
COMMANDS_FACTS = "command.json"


def link(report: Path, metadata: Path, source: Path, lib: Path) -> None:
    """`report` holds cargo's messages from building the helper, and `metadata` its graph of crates.
    Nothing in `lib` names its own folder, so that a pack can carry it anywhere."""
    lib.mkdir(parents=True)
    artifacts = [*_artifacts(report)]
    for _, built in artifacts:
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
    graph = json.loads(metadata.read_text(encoding="utf-8"))
    needed = _prepare_command(graph, artifacts, lib)
    # Their code is in the library now, and a cell's compiler reads only the descriptions.
    for archive in (path for path in lib.glob("*.rlib") if path.name not in needed):
        if archive.with_suffix(".rmeta").exists() or archive.stem == "libcotejo":
            archive.unlink()


def link_command(source: Path, lib: Path, program: Path) -> None:
    facts = json.loads((lib / COMMANDS_FACTS).read_text(encoding="utf-8"))
    os.environ["CARGO_PKG_VERSION"] = facts["version"]
    crates = facts["crates"] | {"cotejo": LIBRARY}
    _rustc(
        *_linking(lib, os.path.relpath(lib, program.parent)),
        *(f"--extern={name}={lib / file}" for name, file in crates.items()),
        str(source),
        "--crate-name=command",
        "-Copt-level=1",
        f"-o{program}",
    )


def _prepare_command(
    graph: dict[str, Any], artifacts: list[tuple[str, Path]], lib: Path
) -> set[str]:
    """Returns the archives to keep for the command, since the library lacks clap's code."""
    packages = {package["id"]: package for package in graph["packages"]}
    edges = {node["id"]: node["deps"] for node in graph["resolve"]["nodes"]}
    root = graph["resolve"]["root"]
    archives = {package: path.name for package, path in artifacts if path.suffix == ".rlib"}
    named = {edge["name"]: edge["pkg"] for edge in edges[root] if edge["name"] in COMMANDS_CRATES}
    crates = {name: archives[package] for name, package in named.items()}
    facts = {"version": packages[root]["version"], "crates": crates}
    (lib / COMMANDS_FACTS).write_text(json.dumps(facts), encoding="utf-8")
    reached, waiting = set(), [*named.values()]
    while waiting:
        # A procedural macro has no archive, and what it depends on is not linked.
        if (package := waiting.pop()) in archives and package not in reached:
            reached.add(package)
            waiting += [edge["pkg"] for edge in edges[package]]
    return {path.name for package, path in artifacts if package in reached}


def keep(source: Path, copy: Path) -> None:
    """Gives a file a second name, or copies it where the file system cannot."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not copy.exists():
        try:
            os.link(source, copy)
        except OSError:
            shutil.copy2(source, copy)


def _artifacts(report: Path) -> Iterator[tuple[str, Path]]:
    """Each file that was built, after its package's id."""
    for line in report.read_text(encoding="utf-8").splitlines():
        message = json.loads(line)
        if message.get("filenames") and message["target"]["kind"] != ["custom-build"]:
            yield from ((message["package_id"], Path(name)) for name in message["filenames"])


def _linking(lib: Path, from_program: str = ".") -> list[str]:
    here = "@loader_path" if IS_MACOS else "$ORIGIN"
    return [
        "--edition=2024",
        "-Cprefer-dynamic",
        f"-Ldependency={lib}",
        f"-Clink-arg=-Wl,-rpath,{here}/{from_program}",
    ]


def _rustc(*arguments: str, stdin: str = "") -> str:
    command = ["rustc", *arguments]
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout
