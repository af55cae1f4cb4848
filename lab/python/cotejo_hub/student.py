"""A student's JupyterLab. The hub starts this as that student, so it needs no care with links."""

import os
import sys
from pathlib import Path

from cotejo_class.handout import write_missing
from cotejo_class.lab import become

from .layout import STUDENTS_FOLDER, Hub

IDLE_SECONDS = "3600"
OPTIONS = {
    # Any user can listen to a kernel's port, but not to a socket in a private folder.
    "--KernelManager.transport": "ipc",
    "--MappingKernelManager.cull_idle_timeout": IDLE_SECONDS,
    "--MappingKernelManager.cull_connected": "True",
    "--ServerApp.shutdown_no_activity_timeout": IDLE_SECONDS,
}


def main() -> None:
    os.umask(0o077)
    course = Hub.installed().course
    folder, state = Path.home() / STUDENTS_FOLDER, Path.home() / ".cotejo-hub"
    for private in (folder, state):
        private.mkdir(exist_ok=True)
        private.chmod(0o700)
    readable = (path for path in course.rglob("*") if path.is_file() and os.access(path, os.R_OK))
    missing = (path for path in readable if not (folder / path.relative_to(course)).exists())
    write_missing(folder, {path.relative_to(course): path.read_bytes() for path in missing})
    os.chdir(folder)
    os.environ.update(
        COTEJO_NOTEBOOKS=str(folder),
        JUPYTER_CONFIG_DIR=str(state / "config"),
        # A socket's whole path may have only 107 bytes.
        JUPYTER_RUNTIME_DIR=str(state),
    )
    become(["jupyterhub.singleuser"], sys.argv[1:], OPTIONS, "ServerApp")


main()
