"""Starts the kernel. Jupyter passes `-f CONNECTION_FILE`."""

import os
import signal
import sys
from contextlib import closing
from pathlib import Path

from .engine import Engine, work_folder


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    os.environ["COTEJO_LANG"] = os.environ.get("COTEJO_LANG") or "both"
    os.environ["COTEJO_PYTHON"] = os.environ.get("COTEJO_PYTHON") or sys.executable
    build = Path(os.environ["COTEJO_KERNEL"])
    with work_folder() as folder, closing(Engine(build, folder)) as engine:
        if engine.is_built():
            engine.start()
        # Imported only now, so that the engine starts meanwhile.
        from .kernel import serve

        serve(engine)


main()
