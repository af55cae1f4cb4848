"""One evcxr kernel, and a way to know for certain whether a cell reached its end.

evcxr replies `ok` after a panic or a failed `?`, and may lose their stderr. But it does forget
every variable that such a cell declared. So each cell is sent with one more `let`, and `:vars`,
which compiles nothing, then tells whether that variable survived.
"""

import os
import queue
import re
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import IO, Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.kernelspec import NoSuchKernel
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode
from nbformat.v4 import output_from_msg

from .language import ReportError, Text

KERNEL_NAME = "cotejo"
START_SECONDS = 1800
WITNESS = "_cotejo_cell_ended"
ANSI_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
# evcxr misses its own failure marks when they follow a `print!` without a line end.
MISSED_MARK = re.compile(r"EVCXR_(PANIC_NOTIFICATION|ERROR_OCCURRED)$", re.MULTILINE)
OUTPUT_TYPES = {"stream", "execute_result", "display_data", "error"}


class Failure(Enum):
    REJECTED = auto()
    STOPPED = auto()
    DIED = auto()
    TIMED_OUT = auto()


@dataclass
class Outcome:
    """What one cell printed, and how it failed if it did."""

    outputs: list[NotebookNode] = field(default_factory=list)
    failure: Failure | None = None

    def stream(self, name: str) -> str:
        return "".join(out.text for out in self.outputs if out.get("name") == name)

    def plain_text(self) -> str:
        return "".join(out.data.get("text/plain", "") for out in self.outputs if "data" in out)

    def errors(self) -> str:
        lines = [line for out in self.outputs for line in out.get("traceback", [])]
        return ANSI_CODE.sub("", "\n".join(lines))

    def complaint(self) -> str:
        """The compiler's message, or else the end of stderr without its backtrace."""
        if self.failure is Failure.REJECTED:
            return self.errors()
        stderr = ANSI_CODE.sub("", self.stream("stderr")).partition("stack backtrace:")[0]
        return "\n".join([*stderr.strip().splitlines()[-12:], self.errors()]).strip()


class Kernel:
    def __init__(self, manager: KernelManager, client: BlockingKernelClient) -> None:
        self._manager = manager
        self._client = client

    def run(self, source: str, timeout: float) -> Outcome:
        deadline = time.monotonic() + timeout
        lines = source.split("\n")
        first = _first_line_of_rust(lines)
        if first is None:
            return self._request(source, deadline)
        lines.insert(first, f"let {WITNESS}: bool = true;")
        outcome = self._request("\n".join(lines), deadline)
        if outcome.failure is Failure.REJECTED:
            _restore_line_numbers(outcome, first + 1)
        if outcome.failure:
            return outcome
        variables = self._follow_up(outcome, timeout)
        ended = f"{WITNESS}: bool" in variables.plain_text().splitlines()
        if not ended or MISSED_MARK.search(outcome.stream("stdout")):
            outcome.failure = variables.failure or Failure.STOPPED
            if outcome.failure is Failure.STOPPED:
                # The reason travels on stderr, which can lag behind the reply.
                time.sleep(0.5)
                self._follow_up(outcome, timeout)
        return outcome

    def _follow_up(self, outcome: Outcome, timeout: float) -> Outcome:
        """Lists the variables. Lines that arrive meanwhile are the last cell's, and join it."""
        variables = self._request(":vars", time.monotonic() + timeout)
        outcome.outputs += [out for out in variables.outputs if out.output_type == "stream"]
        return variables

    def _request(self, code: str, deadline: float) -> Outcome:
        request = self._client.execute(code, allow_stdin=False)
        outcome = Outcome()
        reply: dict[str, Any] | None = None
        idle = False
        while reply is None:
            if time.monotonic() > deadline:
                outcome.failure = Failure.TIMED_OUT
                return outcome
            receive = self._client.get_shell_msg if idle else self._client.get_iopub_msg
            try:
                message = receive(timeout=0.25)
            except queue.Empty:
                if not self._manager.is_alive():
                    outcome.failure = Failure.DIED
                    return outcome
                continue
            if message["msg_type"] in OUTPUT_TYPES:
                outcome.outputs.append(output_from_msg(message))
            elif message["parent_header"].get("msg_id") == request:
                if message["msg_type"] == "execute_reply":
                    reply = message["content"]
                idle = idle or message["content"].get("execution_state") == "idle"
        if reply["status"] != "ok":
            died = "Subprocess terminated" in outcome.errors()
            outcome.failure = Failure.DIED if died else Failure.REJECTED
        return outcome


def _first_line_of_rust(lines: list[str]) -> int | None:
    """Where evcxr stops looking for `:commands` and `!commands`."""
    for number, line in enumerate(lines):
        if line.strip() and not re.match(r"!|//| *:", line):
            return number
    return None


def _restore_line_numbers(outcome: Outcome, inserted: int) -> None:
    """Makes the compiler's margin count the lines of the cell as its author wrote it."""

    def restore(match: re.Match[str]) -> str:
        number = int(match[0])
        return str(number - (number > inserted)).rjust(len(match[0]))

    for out in outcome.outputs:
        if out.output_type == "error":
            plain = (ANSI_CODE.sub("", line) for line in out.traceback)
            out.traceback = [re.sub(r"^ *\d+(?= [│┆])", restore, line) for line in plain]


@contextmanager
def started_kernel(folder: Path, env: Mapping[str, str]) -> Iterator[Kernel]:
    """A fresh kernel working in `folder`, which is stopped however the block ends."""
    with ExitStack() as stack:
        try:
            kernel = stack.enter_context(_one_start(folder, env))
        except ReportError:
            # Another program can take a port between Jupyter choosing it and the kernel binding it.
            kernel = stack.enter_context(_one_start(folder, env))
        yield kernel


@contextmanager
def _one_start(folder: Path, env: Mapping[str, str]) -> Iterator[Kernel]:
    manager = KernelManager(kernel_name=KERNEL_NAME)
    env = {**os.environ, **env}
    with tempfile.TemporaryFile() as log:
        try:
            manager.start_kernel(cwd=str(folder), env=env, stdout=log, stderr=log)
        except (NoSuchKernel, OSError) as error:
            raise _cannot_start(log, error) from error
        client = manager.blocking_client()
        try:
            client.start_channels()
            try:
                client.wait_for_ready(timeout=START_SECONDS)
            except RuntimeError as error:
                raise _cannot_start(log, error) from error
            yield Kernel(manager, client)
        finally:
            client.stop_channels()
            # Asked first, the kernel removes its build folder. One that does not answer is killed.
            manager.shutdown_kernel()


def _cannot_start(log: IO[bytes], error: Exception) -> ReportError:
    log.seek(0)
    return ReportError(
        Text(
            "The Rust kernel did not start. Use `cargo lab report`, which sets it up first.",
            "El kernel de Rust no arrancó. Usa `cargo lab report`, que lo prepara antes.",
        ),
        log.read()[-2000:].decode(errors="replace").strip() or str(error),
    )
