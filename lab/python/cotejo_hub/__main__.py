"""`cotejo-hub`: what a teacher does on a hub that is installed."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from cotejo_class.grade import grade_all, read_options
from cotejo_report.command import Parser, UsageError, run_command, tell
from cotejo_report.files import cannot_write
from cotejo_report.language import Lang, ReportError, Text

from . import accounts
from .collecting import collect
from .grading import graders_kernel
from .layout import Hub

HUB = Hub.installed()
USAGE = Text(
    """\
sudo cotejo-hub add NAME...   makes an account for each student, and prints its password
sudo cotejo-hub start         runs the hub until Ctrl-C; other options go to JupyterHub
sudo cotejo-hub collect DIR   copies every notebook that a student has saved to a new folder
sudo cotejo-hub grade DIR     grades them into DIR/grades.csv (--out, --timeout)""",
    """\
sudo cotejo-hub add NOMBRE...    crea la cuenta de cada estudiante y muestra su contraseña
sudo cotejo-hub start            inicia el hub hasta Ctrl-C; las demás opciones van a JupyterHub
sudo cotejo-hub collect CARPETA  copia a una carpeta nueva los cuadernos que hayan guardado
sudo cotejo-hub grade CARPETA    los califica en CARPETA/grades.csv (--out, --timeout)""",
)


def _add(argv: list[str], lang: Lang) -> int:
    parser = Parser("add")
    parser.add_argument("names", nargs="+")
    names = dict.fromkeys(parser.parse_args(argv).names)
    for name in names:
        accounts.check_name(name)
    for name in names:
        if password := accounts.add_student(name):
            print(f"{name},{password}", flush=True)
        else:
            kept = Text(
                f"{name} already has an account, and keeps its password.",
                f"{name} ya tiene cuenta y conserva su contraseña.",
            )
            tell(kept, lang)
    return 0


def _start(argv: list[str], _: Lang) -> int:
    if not shutil.which("configurable-http-proxy"):
        raise ReportError(
            Text(
                "JupyterHub needs configurable-http-proxy. On Debian and Ubuntu, run "
                "`sudo apt install node-configurable-http-proxy`.",
                "JupyterHub necesita configurable-http-proxy. En Debian y Ubuntu, ejecuta "
                "`sudo apt install node-configurable-http-proxy`.",
            )
        )
    lock = HUB.lock("running", Text("The hub is already running.", "El hub ya está en marcha."))
    os.set_inheritable(lock.fileno(), True)
    # JupyterHub keeps its database and its secret in the current folder.
    state = HUB.folder / "state"
    state.mkdir(0o700, exist_ok=True)
    os.chdir(state)
    # Where Debian's proxy has its modules, which only Debian's own Node.js knows.
    os.environ.setdefault("NODE_PATH", "/usr/share/nodejs")
    command = [sys.executable, "-IB", "-m", "jupyterhub", f"--config={HUB.config}", *argv]
    os.execv(sys.executable, command)


def _collect(argv: list[str], lang: Lang) -> int:
    parser = Parser("collect")
    parser.add_argument("folder", type=Path, metavar="DIR")
    folder = parser.parse_args(argv).folder.absolute()
    if not (students := accounts.students()):
        raise ReportError(
            Text(
                "The class has no students. Add them with `cotejo-hub add NAME...`.",
                "El grupo no tiene estudiantes. Añádelos con `cotejo-hub add NOMBRE...`.",
            )
        )
    with _for_the_teacher(folder):
        collect(HUB, students, folder, lang)
    print(folder)
    return 0


def _grade(argv: list[str], lang: Lang) -> int:
    busy = Text(
        "Another grading is under way. Wait for it to end.",
        "Hay otra calificación en curso. Espera a que termine.",
    )
    os.environ.update(JUPYTER_PATH=HUB.variables()["JUPYTER_PATH"])
    os.environ.update(COTEJO_NOTEBOOKS=str(HUB.lessons))
    with HUB.lock("grading", busy), _for_the_teacher(read_options(argv).out):
        return grade_all(argv, lang, partial(graders_kernel, HUB))


@contextmanager
def _for_the_teacher(path: Path) -> Iterator[None]:
    """What is new at `path` is private, and belongs to whoever typed `sudo`."""

    def present() -> set[Path]:
        return {*filter(os.path.lexists, [path, *path.parents]), *path.rglob("*")}

    os.umask(0o077)
    before = present()
    try:
        yield
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        owner = [int(os.environ.get(name, 0)) for name in ("SUDO_UID", "SUDO_GID")]
        for new in present() - before:
            os.chown(new, owner[0], owner[1], follow_symlinks=False)


def _obey(argv: list[str], lang: Lang) -> int:
    commands = {"add": _add, "start": _start, "collect": _collect, "grade": _grade}
    argv = Parser("hub").parse_known_args(argv)[1]
    if not argv or argv[0] not in commands:
        raise UsageError(USAGE)
    if os.geteuid():
        raise UsageError(
            Text(
                "This command works with the students' accounts. Put `sudo` in front of it.",
                "Esta orden trabaja con las cuentas de los estudiantes. Escribe `sudo` delante.",
            )
        )
    return commands[argv[0]](argv[1:], lang)


os.environ.setdefault("COTEJO_LANG", HUB.variables()["COTEJO_LANG"])
Parser.launcher = "cotejo-hub"
sys.exit(run_command("hub", USAGE, _obey, None))
