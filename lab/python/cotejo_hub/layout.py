"""The hub's folder. Students can read it, except for `lessons` and `state`, and cannot write it."""

import fcntl
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from cotejo_report.language import ReportError, Text

# In each student's home folder.
STUDENTS_FOLDER = "cotejo"


@dataclass(frozen=True)
class Hub:
    folder: Path

    @staticmethod
    def installed() -> "Hub":
        """The hub that holds this copy of the package."""
        return Hub(Path(__file__).parents[2])

    @property
    def settings(self) -> Path:
        """Also marks the folder as a hub's."""
        return self.folder / "hub.json"

    @property
    def python(self) -> Path:
        return self.folder / "python/bin/python"

    @property
    def course(self) -> Path:
        """What each student gets a copy of."""
        return self.folder / "course"

    @property
    def lessons(self) -> Path:
        """The same notebooks with their solutions, for grading."""
        return self.folder / "lessons"

    @property
    def config(self) -> Path:
        return self.folder / "jupyterhub_config.py"

    def variables(self) -> dict[str, str]:
        """With these, a process of any user finds the kernel, the language and the data."""
        settings = json.loads(self.settings.read_text(encoding="utf-8"))
        return {
            "PATH": os.pathsep.join([str(self.python.parent), "/usr/local/bin", os.defpath]),
            "LANG": "C.UTF-8",
            "JUPYTER_PATH": str(self.folder / "kernels" / settings["kernel"] / "jupyter"),
            "COTEJO_LANG": settings["lang"],
            "COTEJO_DATA": str(self.folder / "data"),
            # Completion takes more memory than all the rest, so it starts at the first Tab.
            "COTEJO_WARM_UP": "0",
            **settings["variables"],
        }

    def lock(self, name: str, if_taken: Text) -> IO[bytes]:
        """Held until the file is closed. No student can open it, so none can hold it."""
        path = self.folder / "locks" / name
        lock = os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o600), "r+b")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.close()
            raise ReportError(if_taken) from None
        return lock
