"""A kernel driven as JupyterLab drives it."""

import os
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager, start_new_kernel

from cotejo_report.kernel import ANSI_CODE, KERNEL_NAME, send_cell

FIRST_CELL = ':dep cotejo-kernel = { path = "../lab/kernel" }\nuse cotejo::prelude::*;'
PATIENCE = 600


@dataclass
class Cell:
    """What came of one cell, up to the moment that the kernel called it finished."""

    reply: dict
    outputs: list

    def of(self, kind):
        return [sent["content"] for sent in self.outputs if sent["msg_type"] == kind]

    def stream(self, name):
        return "".join(out["text"] for out in self.of("stream") if out["name"] == name)

    @property
    def value(self):
        assert self.reply["status"] == "ok", self.error
        return next((out["data"].get("text/plain") for out in self.of("execute_result")), None)

    @property
    def error(self):
        assert self.reply["status"] == "error"
        (shown,) = self.of("error")
        return ANSI_CODE.sub("", "\n".join(shown["traceback"]))


class Notebook:
    def __init__(self, manager, client):
        self.manager = manager
        self.client = client

    def run(self, code, meanwhile=lambda sent: None, **options):
        outputs = []

        def note(sent):
            outputs.append(sent)
            meanwhile(sent)

        options = {"stop_on_error": False, "allow_stdin": False} | options
        reply = self.client.execute_interactive(code, timeout=PATIENCE, output_hook=note, **options)
        return Cell(reply["content"], outputs)

    def run_cell(self, code, cell_id, *tags, deleted=()):
        """With the metadata that JupyterLab sends."""
        metadata = {"cellId": cell_id, "tags": [*tags], "deletedCells": [*deleted]}
        request, outputs = send_cell(self.client, code, metadata), []
        while not outputs or outputs[-1]["content"].get("execution_state") != "idle":
            sent = self.client.get_iopub_msg(timeout=PATIENCE)
            outputs += [sent] if sent["parent_header"].get("msg_id") == request else []
        # A slow start leaves spare replies to the client's first question.
        replies = iter(lambda: self.client.get_shell_msg(timeout=PATIENCE), None)
        reply = next(sent for sent in replies if sent["parent_header"]["msg_id"] == request)
        return Cell(reply["content"], outputs)

    def value(self, code):
        return self.run(code).value

    def interrupt(self, code):
        """Interrupts the cell once it has printed `go`."""

        def at_go(sent):
            if sent["content"].get("text") == "go\n":
                # Long enough to be inside the next statement.
                time.sleep(0.5)
                self.manager.interrupt_kernel()

        return self.run(code, at_go)

    def restart(self):
        self.manager.restart_kernel()
        self.client.wait_for_ready(PATIENCE)


@contextmanager
def notebook(folder, **env):
    manager, client = start_new_kernel(PATIENCE, KERNEL_NAME, cwd=str(folder), env=os.environ | env)
    try:
        yield Notebook(manager, client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


@contextmanager
def notebook_from(data_folder, folder, **env):
    """The kernel in one of Jupyter's data folders, started with no variables but `env`."""
    specs = KernelSpecManager(kernel_dirs=[str(data_folder / "kernels")])
    manager = KernelManager(kernel_name=KERNEL_NAME, kernel_spec_manager=specs)
    manager.start_kernel(cwd=str(folder), env=env)
    client = manager.blocking_client()
    try:
        client.start_channels()
        client.wait_for_ready(PATIENCE)
        yield Notebook(manager, client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


def is_running(process):
    state = subprocess.run(["ps", "-ostat=", "-p", str(process)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")
