"""A few cells that fail on a compiler whose messages the kernel cannot read."""

import os
import re
import sys
from contextlib import closing, suppress
from pathlib import Path

from cotejo_kernel.engine import Engine, Json, StoppedError
from cotejo_kernel.surroundings import obstacle, prepared
from cotejo_kernel.wording import Pair

TESTED_RUST = "1.95"
# Each cell, and how it must fail if it must.
CELLS = [
    (
        "let count = std::sync::atomic::AtomicUsize::new(1); let text = String::from('a');\n"
        "let mut lists = std::collections::HashMap::from([('a', vec![1.5])]);",
        None,
    ),
    ("lists.clear(); let length = text.into_bytes().len() + count.into_inner();", None),
    ("let wrong: u8 = lists;", "compile"),
    ("assert!(lists.is_empty() && length == 2);", None),
]


def fault(build: Path) -> Pair | None:
    with prepared(build) as folder, closing(Engine(build, folder)) as engine:
        if problem := obstacle(folder):
            return problem
        for code, expected in CELLS:
            failure = _failure(engine, code)
            if failure.get("kind") != expected:
                return _misfit(failure)
    return None


def _failure(engine: Engine, code: str) -> Json:
    try:
        process = engine.ready()
        process.send({"text": code})
        while (reply := process.receive(1)) is None:
            pass
        return reply.get("failure") or {}
    except StoppedError:
        said = b""
        with suppress(BlockingIOError):
            said = os.read(engine.stderr, 1 << 16)
        return {"kind": "stopped", "message": said.decode(errors="replace")}


def _misfit(failure: Json) -> Pair:
    # For the log.
    print(failure, file=sys.stderr)
    first = next(iter(failure.get("problems") or []), failure)
    cause = re.sub(r"\s+", " ", str(first.get("message") or first.get("kind") or "-")).strip()[:300]
    rust = os.environ["COTEJO_RUST_VERSION"]
    rustup, conda = f"`rustup default {TESTED_RUST}`", f"`conda install rust={TESTED_RUST}`"
    return (
        f"Rust {rust} does not fit this version of Cotejo: a test cell went wrong ({cause}). "
        f"Update Cotejo, or go back to Rust {TESTED_RUST} with {rustup} or {conda}.",
        f"Rust {rust} no funciona con esta versión de Cotejo: falló una celda de prueba ({cause}). "
        f"Actualiza Cotejo, o vuelve a Rust {TESTED_RUST} con {rustup} o {conda}.",
    )
