"""The hub's own Python, Rust and kernel. The teacher's lie in a home folder that students cannot
read, and would change with the teacher's next update."""

import json
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

from cotejo_kernel.surroundings import KERNELSPEC, variables
from cotejo_report.files import write_atomically
from cotejo_report.kernel import registered
from cotejo_report.language import ReportError, Text

from .layout import Hub

_PACKAGES = Path(__file__).parents[1]
# What it takes to compile a cell, under Rust's own folder.
_RUST_PARTS = [
    "bin/rustc",
    "bin/cargo",
    "lib/librustc_driver*",
    "lib/libLLVM*",
    "lib/rustlib/*/bin",
    "lib/rustlib/*/lib",
]
_SUITABLE = (
    "import sys, venv, ensurepip; assert sys.version_info >= (3, 11); print(sys.base_prefix)"
)


def is_open_to_all(path: Path) -> bool:
    real = path.resolve()
    return all(one.stat().st_mode & stat.S_IXOTH for one in (real, *real.parents) if one.exists())


def install_python(hub: Hub) -> None:
    pins = [_PACKAGES.with_name("requirements") / name for name in ("lab.txt", "hub.txt")]
    environment, wanted = hub.folder / "python", b"".join(path.read_bytes() for path in pins)
    receipt = environment / "receipt"
    if not (hub.python.exists() and receipt.exists() and receipt.read_bytes() == wanted):
        _run(_shared_python(), "-I", "-m", "venv", "--clear", environment)
        _run(hub.python, "-I", "-m", "pip", "install", *(f"--requirement={path}" for path in pins))
        write_atomically(receipt, wanted)
    packages = hub.folder / "packages"
    shutil.rmtree(packages, ignore_errors=True)
    _copy(_PACKAGES, packages)
    # Students cannot write Python's caches.
    _run(hub.python, "-I", "-m", "compileall", packages)
    for site in environment.glob("lib/python*/site-packages"):
        # In front, so that our exporters take the place of nbconvert's.
        line = f"import sys; sys.path.insert(0, {str(packages)!a})\n"
        write_atomically(site / "cotejo.pth", line.encode())


def copy_kernel(hub: Hub) -> Path:
    """Returns the copy of the build. A build of the same name is the same, so it is kept."""
    build = Path(registered("COTEJO_KERNEL") or "")
    theirs, kernel = variables(build), hub.folder / "kernels" / build.name
    rust, std = kernel / "rust", kernel / "std"
    if not (kernel / "built").exists():
        shutil.rmtree(kernel.parent, ignore_errors=True)
        for name in ("cotejo-engine", "lib", "outline", "python"):
            _copy(build / name, kernel / name)
        sysroot = Path(theirs["COTEJO_SYSROOT"])
        for part in (path for pattern in _RUST_PARTS for path in sysroot.glob(pattern)):
            _copy(part, rust / part.relative_to(sysroot))
        _copy(Path(theirs["RUST_SRC_PATH"]), std)
        _run(hub.python, "-I", "-m", "compileall", kernel / "python")
        (kernel / "built").touch()
    places = {
        "COTEJO_HOME": hub.folder,
        "COTEJO_KERNEL": kernel,
        "COTEJO_SYSROOT": rust,
        "RUSTUP_TOOLCHAIN": rust,
        "RUST_SRC_PATH": std,
    }
    spec = json.loads((build / KERNELSPEC).read_text(encoding="utf-8"))
    spec["env"] |= {name: str(path).replace("$", "$$") for name, path in places.items()}
    moved = {spec["argv"][0]: str(hub.python), str(build / "python"): str(kernel / "python")}
    spec["argv"] = [moved.get(word, word) for word in spec["argv"]]
    write_atomically(kernel / KERNELSPEC, json.dumps(spec, indent=2).encode())
    return kernel


def _shared_python() -> Path:
    names = ["python3", *(f"python3.{minor}" for minor in range(15, 10, -1))]
    folders = [*os.defpath.split(os.pathsep), *os.get_exec_path()]
    candidates = (Path(folder, name).resolve() for folder in folders for name in names)
    for python in (*filter(Path.is_file, candidates), Path(sys.executable).resolve()):
        if is_open_to_all(python):
            answer = subprocess.run([python, "-I", "-c", _SUITABLE], capture_output=True, text=True)
            if answer.returncode == 0 and is_open_to_all(Path(answer.stdout.strip())):
                return python
    raise ReportError(
        Text(
            "The hub needs a Python 3.11 or newer that every user can run. "
            "On Debian and Ubuntu, install the python3-venv package.",
            "El hub necesita un Python 3.11 o posterior que puedan ejecutar todos los usuarios. "
            "En Debian y Ubuntu, instala el paquete python3-venv.",
        )
    )


def _copy(source: Path, copy: Path) -> None:
    """Whatever the originals' modes, everyone can read the copies and only their owner write."""
    if source.is_dir():
        for path in source.iterdir():
            if path.name != "__pycache__":
                _copy(path, copy / path.name)
    elif source.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
        copy.chmod(0o755 if os.access(source, os.X_OK) else 0o644)


def _run(*command: str | Path) -> None:
    outcome = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if outcome.returncode:
        raise ReportError(
            Text(
                "Installing the hub failed. Check the network and the free disk space, and run "
                "the same command again.",
                "Falló la instalación del hub. Revisa la conexión y el espacio libre en el disco, "
                "y repite la orden.",
            ),
            (outcome.stdout + outcome.stderr)[-2000:].strip(),
        )
