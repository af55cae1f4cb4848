"""A cell that is run while the launcher is still building."""

import fcntl
import time
from collections.abc import Callable

from .engine import Engine
from .failures import Failure, plain
from .wording import in_language

POLL_SECONDS = 0.25
WAITING = (
    "Cotejo is still being built. This cell will run as soon as it is ready.",
    "Cotejo aún se está compilando. Esta celda se ejecutará en cuanto esté listo.",
)
STOPPED = (
    "The set-up stopped before it ended. See its terminal, and run `cargo lab` again.",
    "La instalación se detuvo antes de terminar. Revisa su terminal y repite `cargo lab`.",
)


def wait_for_build(
    engine: Engine,
    language: str,
    show: Callable[[str], None],
    is_interrupted: Callable[[], bool],
) -> Failure | None:
    shown = None
    while not engine.is_built():
        progress = _progress(engine, language)
        if not _is_building(engine) and not engine.is_built():
            return plain("KernelError", in_language(STOPPED, language) + progress)
        if is_interrupted():
            return plain("Interrupted", in_language(("Interrupted.", "Interrumpida."), language))
        if progress != shown:
            show("\n".join(in_language(WAITING, language) + progress))
            shown = progress
        time.sleep(POLL_SECONDS)
    return None


def _progress(engine: Engine, language: str) -> list[str]:
    """The launcher's latest words: a line in English and one in Spanish."""
    try:
        english, spanish = (engine.build / "progress").read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return []
    return in_language(("{en}", "{es}"), language, en=english, es=spanish)


def _is_building(engine: Engine) -> bool:
    """A launcher locks this file for as long as it builds. NFS lets only a writer test that."""
    try:
        with (engine.build / "building").open("r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except OSError:
        pass
    return False
