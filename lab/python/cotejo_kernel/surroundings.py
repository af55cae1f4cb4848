"""What a kernel needs around it, whichever program starts it: variables, folders and locks."""

import fcntl
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .wording import Pair

KERNELSPEC = "jupyter/kernels/cotejo/kernel.json"
FOLDER_PREFIX = "cotejo-kernel-"
NO_FOLDER = (
    "Cells cannot run, because neither the temporary folder nor your cache folder lets programs "
    "run. Set TMPDIR to a folder that does, and start Jupyter again.",
    "Las celdas no pueden ejecutarse: ni la carpeta temporal ni tu carpeta de caché permiten "
    "ejecutar programas. Indica en TMPDIR una que lo permita y abre Jupyter de nuevo.",
)
ANOTHER_RUST = (
    "The Rust that built this kernel was updated or removed. Run `cargo lab setup`, and then "
    "restart the kernel.",
    "El Rust con que se compiló este kernel se actualizó o se eliminó. Ejecuta `cargo lab setup` "
    "y después reinicia el kernel.",
)


@contextmanager
def prepared(build: Path) -> Iterator[Path]:
    """Sets this process up to run the build's cells. Yields a folder for them."""
    os.environ.update(variables(build))
    os.environ["COTEJO_LANG"] = os.environ.get("COTEJO_LANG") or "both"
    os.environ["COTEJO_PYTHON"] = os.environ.get("COTEJO_PYTHON") or sys.executable
    # Another user's build is only read, even by an administrator.
    is_own = build.stat().st_uid == os.geteuid() and os.access(build, os.W_OK)
    os.environ["COTEJO_CELLS"] = str((build if is_own else _cache_folder()) / "cells")
    # evcxr and rust-analyzer look for cargo and rustc here, and rustc for the C compiler.
    places = [_tool("").as_posix(), *os.get_exec_path(), *os.defpath.split(os.pathsep)]
    os.environ["PATH"] = os.pathsep.join(dict.fromkeys(filter(None, places)))
    with _leased(build), _work_folder() as folder:
        yield folder


def variables(build: Path) -> dict[str, str]:
    """Those of the build's own kernelspec. A registered one outlives a build, so it lacks them."""
    written = json.loads((build / KERNELSPEC).read_text(encoding="utf-8"))["env"]
    return {name: value.replace("$$", "$") for name, value in written.items()}


def obstacle(folder: Path) -> Pair | None:
    """Why no cell can run, if none can."""
    if not _lets_programs_run(folder):
        return NO_FOLDER
    with suppress(OSError):
        rustc = _tool("rustc") if _tool("rustc").exists() else "rustc"
        answer = subprocess.run([rustc, "--version"], capture_output=True, text=True)
        if answer.stdout.strip() == os.environ["COTEJO_RUSTC"]:
            return None
    return ANOTHER_RUST


def _tool(name: str) -> Path:
    return Path(os.environ["COTEJO_SYSROOT"], "bin", name)


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "cotejo")


@contextmanager
def _leased(build: Path) -> Iterator[None]:
    """Keeps a launcher from removing the build. See `lab/launcher/lease.rs`."""
    with ExitStack() as stack:
        with suppress(OSError):
            fcntl.flock(stack.enter_context((build / "ready").open()), fcntl.LOCK_SH)
        yield


def _lets_programs_run(folder: Path) -> bool:
    return not os.statvfs(folder).f_flag & getattr(os, "ST_NOEXEC", 0)


def _place_for_cells() -> Path:
    """A cell is a library, which the system does not load from a folder mounted `noexec`."""
    temporary = Path(tempfile.gettempdir())
    for place in (temporary, _cache_folder() / "work"):
        with suppress(OSError):
            place.mkdir(0o700, parents=True, exist_ok=True)
            if _lets_programs_run(place) and os.access(place, os.W_OK):
                return place
    return temporary


@contextmanager
def _work_folder() -> Iterator[Path]:
    """A private folder for this kernel. Those of kernels that were killed are removed first."""
    place = _place_for_cells()
    for path in place.glob(f"{FOLDER_PREFIX}*"):
        with suppress(OSError):
            if path.lstat().st_uid == os.geteuid():
                with (path / "in-use").open("r+") as abandoned:
                    fcntl.flock(abandoned, fcntl.LOCK_EX | fcntl.LOCK_NB)
                # NFS cannot remove a folder while one of its files is open.
                shutil.rmtree(path)
    with (
        tempfile.TemporaryDirectory("", FOLDER_PREFIX, place, ignore_cleanup_errors=True) as name,
        Path(name, "starting").open("w") as lock,
    ):
        # Locked before it gets the name that other kernels look for.
        fcntl.flock(lock, fcntl.LOCK_EX)
        Path(lock.name).rename(Path(name, "in-use"))
        yield Path(name)
