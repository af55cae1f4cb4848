"""Finding and reading notebooks, and replacing files without ever leaving half of one."""

import os
import stat
import tempfile
import uuid
import warnings
from contextlib import suppress
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .language import ReportError, Text


def notebooks_folder() -> Path:
    return Path(os.environ.get("COTEJO_NOTEBOOKS") or "notebooks")


def all_notebooks() -> list[Path]:
    folder = notebooks_folder()
    found = sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))
    if not found:
        raise ReportError(
            Text(
                f"There are no notebooks in {folder}. Give the path of one.",
                f"No hay cuadernos en {folder}. Indica la ruta de uno.",
            )
        )
    return found


def find_notebook(name: str) -> Path:
    """A path, or a lesson's name: `01-svm.ipynb`, `01-svm`, `01` or `svm`."""
    folder = notebooks_folder()
    for path in (Path(name), Path(f"{name}.ipynb"), folder / name, folder / f"{name}.ipynb"):
        if path.is_file():
            return path
    lessons = sorted(folder.glob("*.ipynb"))
    matches = [path for path in lessons if name in path.stem.split("-", 1)]
    if len(matches) == 1:
        return matches[0]
    names = ", ".join(path.stem for path in lessons) or "-"
    raise ReportError(
        Text(
            f"There is no notebook {name}. Give the path of an .ipynb file, or one of: {names}",
            f"No existe el cuaderno {name}. Indica la ruta de un .ipynb, o uno de estos: {names}",
        )
    )


def read_notebook(path: Path) -> NotebookNode:
    try:
        with warnings.catch_warnings():
            # Cells without an id are given one, which needs no warning.
            warnings.simplefilter("ignore")
            problems: dict[str, Exception] = {}
            notebook: NotebookNode = nbformat.reads(
                path.read_text(encoding="utf-8-sig"), 4, capture_validation_error=problems
            )
        for problem in problems.values():
            raise problem
    except Exception as error:  # nbformat raises many unrelated types on a damaged file.
        raise ReportError(
            Text(
                f"{path} cannot be read as a notebook. Open it in JupyterLab and save it again.",
                f"{path} no se puede leer como cuaderno. Ábrelo en JupyterLab y guárdalo de nuevo.",
            ),
            str(error).partition("\n")[0][:200],
        ) from error
    return notebook


def write_atomically(path: Path, content: bytes) -> None:
    """Writes through a link, a pipe or a device. A file is replaced in one step."""
    check_replaceable(path)
    # `absent/../name` exists only once it is resolved, and `/dev/stdout` only before.
    file = path if os.path.exists(path) and not path.is_file() else Path(os.path.realpath(path))
    try:
        if file.exists() and not file.is_file():
            file.write_bytes(content)
        else:
            _replace(file, content)
    except OSError as error:
        raise cannot_write(path, error) from error


def _replace(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{uuid.uuid4().hex}.tmp")
    old = file.stat() if file.exists() else None
    # The draft is private until it has the old file's mode.
    draft.touch(0o600 if old else 0o666, exist_ok=False)
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            # Windows has no owners, and elsewhere only some users may set them.
            with suppress(OSError, AttributeError):
                os.chown(draft, -1, old.st_gid)
                os.chown(draft, old.st_uid, -1)
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def check_replaceable(path: Path) -> None:
    """Refuses a read-only file."""
    try:
        mode = os.stat(os.path.realpath(path)).st_mode
    except FileNotFoundError:
        return
    except OSError as error:
        raise cannot_write(path, error) from error
    # The system lets its administrator write to any file, so the mode is read too.
    if not mode & 0o222 or not os.access(os.path.realpath(path), os.W_OK):
        raise ReportError(
            Text(
                f"{path} is read-only, so it was not replaced. "
                "Choose another name, or make the file writable.",
                f"{path} es de solo lectura, así que no se reemplazó. "
                "Elige otro nombre o dale permiso de escritura.",
            )
        )


def check_writable(folder: Path) -> None:
    """Fails now rather than after a long run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise cannot_write(folder, error) from error


def cannot_write(path: Path, error: OSError) -> ReportError:
    return ReportError(
        Text(
            f"Cannot write {path}. Close it if it is open, or choose another folder.",
            f"No se puede escribir {path}. Ciérralo si está abierto, o elige otra carpeta.",
        ),
        str(error),
    )
