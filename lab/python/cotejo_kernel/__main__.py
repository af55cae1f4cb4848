"""Starts the kernel. Jupyter passes `-f CONNECTION_FILE`."""

import signal
import sys
from contextlib import closing
from pathlib import Path

from .engine import Engine
from .surroundings import obstacle, prepared


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    build = Path(__file__).parents[2]
    with prepared(build) as folder, closing(Engine(build, folder)) as engine:
        if engine.is_built() and not obstacle(folder):
            engine.start()
        # Imported only now, so that the engine starts meanwhile.
        from .kernel import serve

        serve(engine)


main()
