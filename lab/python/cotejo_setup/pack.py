"""A pack: a zip of all that the set-up makes, for machines like this one."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

LABEL = "cotejo-pack.json"
# Made anew on each machine, or of no use there.
LEFT_OUT = re.compile(
    r"kernels/\w+/(cells|jupyter|building|progress|ready)(/|$)"
    r"|python/(pyvenv\.cfg|lib64|include|bin/(python|activate|Activate))"
)
# Finds the environment's Python from wherever the script is.
SCRIPT_HEAD = b"#!/bin/sh\n'''exec' \"$(dirname \"$0\")/python\" \"$0\" \"$@\"\n' '''\n"
PIPS_HEAD = re.compile(rb"#!/bin/sh\n'''exec' .*\n' '''\n|#!.*python.*\n")
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    NotImplementedError,
    RuntimeError,
    TypeError,
    ValueError,
)
MISMATCHES = {
    "platform": (
        "It was made on {theirs}, and this machine is {ours}. Make a pack on a machine like this.",
        "Se creó en {theirs}, y esta máquina es {ours}. Crea el paquete en una máquina como esta.",
    ),
    "rust": (
        "It needs {theirs}, and this machine has {ours}. Install that version with rustup.",
        "Necesita {theirs}, y esta máquina tiene {ours}. Instala esa versión con rustup.",
    ),
    "python": (
        "It needs {theirs}, and this machine uses {ours}. Put that version first on the PATH.",
        "Necesita {theirs}, y esta máquina usa {ours}. Pon esa versión al principio del PATH.",
    ),
    "cotejo": (
        "It holds another version of Cotejo. Use the commit that it was made from, unedited.",
        "Contiene otra versión de Cotejo. Usa el mismo commit con que se creó, sin cambios.",
    ),
}


class PackError(Exception):
    """Its two arguments say what is wrong, in English and in Spanish."""


@contextmanager
def _file_errors() -> Iterator[None]:
    try:
        yield
    except OSError as cause:
        raise PackError(
            f"{cause.strerror}. Check its name, the permissions and the free disk space.",
            f"{cause.strerror}. Revisa su nombre, los permisos y el espacio libre en el disco.",
        ) from cause


@_file_errors()
def write(file: Path, home: Path, build: Path, std: Path, ours: dict[str, str]) -> None:
    folders = {
        f"kernels/{build.name}": build,
        "std": std,
        "python": home / "python",
        "add-ons": home / "add-ons",
    }
    if file.exists() and not _is_a_pack(file):
        raise PackError(
            "That file exists and is not a pack. Choose another name.",
            "Ese archivo ya existe y no es un paquete. Elige otro nombre.",
        )
    with tempfile.TemporaryDirectory(prefix=".cotejo-pack-", dir=file.parent) as scratch:
        draft = Path(scratch, "pack")
        with zipfile.ZipFile(
            draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive:
            archive.writestr(LABEL, json.dumps(ours | {"build": build.name}))
            for path, name in _files(folders):
                archive.write(path, name)
        draft.replace(file)


@_file_errors()
def read(file: Path, home: Path, std: Path, ours: dict[str, str]) -> None:
    """Nothing in `home` changes until the whole pack has been checked."""
    for abandoned in home.glob("unpacking-*"):
        shutil.rmtree(abandoned)
    with tempfile.TemporaryDirectory(prefix="unpacking-", dir=home) as scratch:
        staged = Path(scratch)
        try:
            with zipfile.ZipFile(file) as archive:
                theirs = json.loads(archive.read(LABEL))
                _require_match(theirs, ours)
                build = f"kernels/{int(theirs['build'], 16):016x}"
                for member in archive.infolist():
                    _extract(archive, member, staged, [build, "std", "python", "add-ons"])
            for needed in (f"{build}/built", "std/core", "python/receipts/lab"):
                if not (staged / needed).exists():
                    raise KeyError(needed)
        except DAMAGE as cause:
            raise PackError(
                "It is damaged, or is not a pack. Copy it again, or make it with `cargo lab pack`.",
                "Está dañado o no es un paquete. Cópialo de nuevo, o créalo con `cargo lab pack`.",
            ) from cause
        _require_runnable(staged / build / "cotejo-engine")
        _install(staged, home, build, std)


def label(host: str, rust: str, cotejo: str) -> dict[str, str]:
    """What must be the same on both machines."""
    python = f"Python {sysconfig.get_python_version()}{sys.abiflags}"
    if platform.python_implementation() != "CPython":
        python += f" ({platform.python_implementation()})"
    return {"platform": host, "rust": rust, "python": python, "cotejo": cotejo}


def _is_a_pack(file: Path) -> bool:
    return zipfile.is_zipfile(file) and zipfile.Path(file, LABEL).exists()


def _files(folders: dict[str, Path]) -> Iterator[tuple[Path, str]]:
    for prefix, folder in folders.items():
        for parent, _, names in os.walk(folder):
            for path in (Path(parent, name) for name in names):
                name = f"{prefix}/{path.relative_to(folder).as_posix()}"
                # Python checks its caches against dates that a zip does not keep.
                if not LEFT_OUT.match(name) and path.parent.name != "__pycache__":
                    yield path, name


def _require_match(theirs: dict[str, str], ours: dict[str, str]) -> None:
    for key, words in MISMATCHES.items():
        if theirs[key] != ours[key]:
            shown = "".join(filter(str.isprintable, str(theirs[key])))
            raise PackError(*(text.format(theirs=shown, ours=ours[key]) for text in words))


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, to: Path, tops: list[str]) -> None:
    """Writes only plain files, and only under one of `tops`."""
    name = PurePosixPath(member.filename)
    if member.filename == LABEL:
        return
    if ".." in name.parts or not any(name.parent.is_relative_to(top) for top in tops):
        raise ValueError(member.filename)
    path = Path(archive.extract(member, to))
    if member.external_attr >> 16 & 0o100:
        path.chmod(path.stat().st_mode | 0o111)


def _require_runnable(engine: Path) -> None:
    try:
        subprocess.run([engine, "--version"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError) as cause:
        raise PackError(
            "Its programs do not run here. Make the pack on the machine with the oldest system.",
            "Sus programas no funcionan aquí. Créalo en la máquina con el sistema más antiguo.",
        ) from cause


def _install(staged: Path, home: Path, build: str, std: Path) -> None:
    for script in (staged / "python/bin").glob("*"):
        content = script.read_bytes()
        if head := PIPS_HEAD.match(content):
            script.write_bytes(SCRIPT_HEAD + content[head.end() :])
    places = {
        "python": home / "python",
        "std": std,
        build: home / build,
        "add-ons": home / "add-ons",
    }
    for name, place in places.items():
        place.parent.mkdir(parents=True, exist_ok=True)
        # A finished build of the same name is the same, and kernels may be using it.
        if (place / "built").exists():
            continue
        if os.path.lexists(place):
            place.rename(staged / f"replaced-{place.name}")
        if (staged / name).exists():
            (staged / name).rename(place)
    venv.create(home / "python", symlinks=True)
