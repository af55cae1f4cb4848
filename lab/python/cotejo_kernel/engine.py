"""The Rust processes behind a kernel."""

import json
import os
import select
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

Json = dict[str, Any]


class StoppedError(Exception):
    """The process ended without answering."""


class Process:
    """One run of `cotejo-engine`, which takes and gives JSON lines."""

    def __init__(self, command: Sequence[str | Path], env: dict[str, str], **options: Any) -> None:
        # In a group of its own, it hears of an interrupt only when we pass it on.
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=os.environ | env,
            process_group=0,
            **options,
        )
        self._unread = b""

    def fileno(self) -> int:
        assert self._process.stdout
        return self._process.stdout.fileno()

    def send(self, request: Json) -> None:
        assert self._process.stdin
        # A lone surrogate, which a browser can send, is not text to Rust.
        line = f"{json.dumps(request, ensure_ascii=False)}\n".encode(errors="replace")
        with suppress(BrokenPipeError):
            while line:
                line = line[self._process.stdin.write(line) :]

    def receive(self, seconds: float = 0) -> Json | None:
        """The next message, if one is whole by then."""
        while b"\n" not in self._unread:
            if not select.select([self], [], [], seconds)[0]:
                return None
            chunk = os.read(self.fileno(), 1 << 16)
            if not chunk:
                raise StoppedError
            self._unread += chunk
        line, _, self._unread = self._unread.partition(b"\n")
        # evcxr prints a few remarks of its own.
        return json.loads(line) if line.startswith(b'{"') else self.receive(seconds)

    def signal(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, number)

    def lower_priority(self) -> None:
        with suppress(OSError):
            os.setpriority(os.PRIO_PGRP, self._process.pid, 19)

    def close(self) -> None:
        self.signal(signal.SIGKILL)
        self._process.communicate()


class Engine:
    """The process that runs cells. It can be started again, with nothing remembered."""

    def __init__(self, build: Path, folder: Path) -> None:
        self.build = build
        self.program = build / "cotejo-engine"
        self.folder = folder
        self.slider_values = folder / "sliders.json"
        self.process: Process | None = None
        self._is_ready = False
        (self.stdout, self._out), (self.stderr, self._err) = os.pipe(), os.pipe()
        os.set_blocking(self.stdout, False)
        os.set_blocking(self.stderr, False)

    def is_built(self) -> bool:
        return (self.build / "built").exists()

    def start(self) -> Process:
        if self.process is None:
            env = {
                "COTEJO_WORK": tempfile.mkdtemp(dir=self.folder),
                "COTEJO_SLIDERS": str(self.slider_values),
                "COTEJO_STDOUT": str(self._out),
                "COTEJO_STDERR": str(self._err),
            }
            outputs = (self._out, self._err)
            self.process = Process([self.program, "cells"], env, stderr=self._err, pass_fds=outputs)
        return self.process

    def ready(self) -> Process:
        process = self.start()
        while not self._is_ready:
            if process.receive(1) is not None:
                self._is_ready = True
                # evcxr tries itself out by showing a number.
                with suppress(BlockingIOError):
                    os.read(self.stdout, 1 << 16)
        return process

    def close(self) -> None:
        if self.process:
            self.process.close()
        self.process, self._is_ready = None, False
