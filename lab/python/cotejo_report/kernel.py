"""One Rust kernel, and what each cell that it runs comes to."""

import os
import queue
import re
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import IO, Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.kernelspec import NoSuchKernel, get_kernel_spec
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode
from nbformat.v4 import output_from_msg

from .cells import is_widget
from .language import LANGS, Lang, ReportError, Text, default_lang

KERNEL_NAME = "cotejo"
METADATA = {
    "kernelspec": {"name": KERNEL_NAME, "display_name": "Rust (Cotejo)", "language": "rust"},
    "language_info": {
        "name": "Rust",
        "codemirror_mode": "rust",
        "file_extension": ".rs",
        "mimetype": "text/rust",
        "pygments_lexer": "rust",
    },
}
START_SECONDS = 1800
ANSI_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
OUTPUT_TYPES = {"stream", "execute_result", "display_data", "error"}


class Failure(Enum):
    REJECTED = auto()
    STOPPED = auto()
    DIED = auto()
    TIMED_OUT = auto()


# By the name of the error in the kernel's reply.
FAILURES = {"Panic": Failure.STOPPED, "Error": Failure.STOPPED, "Crash": Failure.DIED}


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
        """The error, after the end of stderr if the cell ran."""
        stderr = ANSI_CODE.sub("", self.stream("stderr"))
        return "\n".join([*stderr.strip().splitlines()[-12:], self.errors()]).strip()


def registered(variable: str) -> str | None:
    """A setting that `cargo lab register` kept in the kernelspec."""
    with suppress(NoSuchKernel, OSError, ValueError):
        return get_kernel_spec(KERNEL_NAME).env.get(variable, "").replace("$$", "$") or None
    return None


def kernel_lang() -> Lang:
    """The language in which this Jupyter's kernel answers."""
    kept = registered("COTEJO_LANG")
    return next((lang for lang in LANGS if lang == kept), None) or default_lang()


def send_cell(client: BlockingKernelClient, source: str, metadata: dict[str, Any]) -> str:
    """As JupyterLab does, with the cell's metadata. Returns the request's id."""
    content = {"code": source, "silent": False, "allow_stdin": False, "stop_on_error": False}
    request = client.session.msg("execute_request", content, metadata=metadata)
    client.shell_channel.send(request)
    return str(request["header"]["msg_id"])


class Kernel:
    def __init__(self, manager: KernelManager, client: BlockingKernelClient) -> None:
        self._manager = manager
        self._client = client

    def run(self, source: str, timeout: float) -> Outcome:
        deadline = time.monotonic() + timeout
        request = send_cell(self._client, source, {"cellId": uuid.uuid4().hex})
        outcome = Outcome()
        reply: dict[str, Any] | None = None
        idle = False
        displays: dict[str | None, NotebookNode] = {}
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
            display_id = message["content"].get("transient", {}).get("display_id")
            if message["msg_type"] in OUTPUT_TYPES:
                displays[display_id] = output_from_msg(message)
                outcome.outputs.append(displays[display_id])
            elif message["msg_type"] == "update_display_data" and display_id in displays:
                displays[display_id].data = NotebookNode(message["content"]["data"])
            elif message["parent_header"].get("msg_id") == request:
                if message["msg_type"] == "execute_reply":
                    reply = message["content"]
                idle = idle or message["content"].get("execution_state") == "idle"
        # Progress is a display that is emptied when its cell ends.
        shown = (out for out in outcome.outputs if out.get("data", True) and not is_widget(out))
        outcome.outputs = [*shown]
        if reply["status"] != "ok":
            outcome.failure = FAILURES.get(reply.get("ename", ""), Failure.REJECTED)
        return outcome


# Starts a manager's kernel in a folder, given more variables and a log.
Launch = Callable[[KernelManager, Path, Mapping[str, str], IO[bytes]], None]


def _as_this_user(
    manager: KernelManager, folder: Path, env: Mapping[str, str], log: IO[bytes]
) -> None:
    manager.start_kernel(cwd=str(folder), env={**os.environ, **env}, stdout=log, stderr=log)


@contextmanager
def started_kernel(
    folder: Path, env: Mapping[str, str], launch: Launch = _as_this_user
) -> Iterator[Kernel]:
    """A fresh kernel working in `folder`, which is stopped however the block ends."""
    with ExitStack() as stack:
        try:
            kernel = stack.enter_context(_one_start(folder, env, launch))
        except ReportError:
            # Another program can take a port between Jupyter choosing it and the kernel binding it.
            kernel = stack.enter_context(_one_start(folder, env, launch))
        yield kernel


@contextmanager
def _one_start(folder: Path, env: Mapping[str, str], launch: Launch) -> Iterator[Kernel]:
    manager = KernelManager(kernel_name=KERNEL_NAME)
    with tempfile.TemporaryFile() as log:
        try:
            # Nobody will ask this kernel to complete a name.
            launch(manager, folder, {"COTEJO_WARM_UP": "0", **env}, log)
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
