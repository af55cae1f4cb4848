"""The Cotejo kernel: evcxr behind a relay. Usage: cotejo_kernel.py EVCXR CONNECTION_FILE.

The relay passes every message on, with three changes:

- It blanks the notebooks' `:dep cotejo-kernel` line. That line makes a stock kernel build the
  helper; this one has it built already.
- It holds back the end of a cell until the cell's last words have arrived. evcxr can report a
  cell finished before its error text, which Jupyter would then drop.
- It turns a value's plain-text fallback into tables and charts (see `View::debug`).
"""

import fcntl
import hmac
import html
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import zmq

Frames = list[bytes]
Connection = dict[str, Any]

DELIMITER = b"<IDS|MSG>"
# Positions after the delimiter.
SIGNATURE, HEADER, PARENT, CONTENT = 1, 2, 3, 5
RELAYED_PORTS = ("shell_port", "stdin_port", "iopub_port")
HELPER_DEP = re.compile(r"^ *:dep +cotejo(-kernel)? *(=[^\r\n]*)?(?=\r?$)", re.MULTILINE)
HTML_MARK = "\x1e"
FOLDER_PREFIX = "cotejo-kernel-"
QUIET_MS = 20
LONGEST_HOLD_SECONDS = 0.5


def part(frames: Frames, position: int) -> dict[str, Any]:
    """One JSON part of a message, or nothing if the message is malformed."""
    try:
        value = json.loads(frames[frames.index(DELIMITER) + position])
    except (ValueError, IndexError):
        return {}
    return value if isinstance(value, dict) else {}


def signature(frames: Frames, key: bytes) -> bytes:
    start = frames.index(DELIMITER)
    signed = b"".join(frames[start + HEADER : start + CONTENT + 1])
    return hmac.new(key, signed, "sha256").hexdigest().encode() if key else b""


def is_authentic(frames: Frames, key: bytes) -> bool:
    return bool(part(frames, HEADER)) and hmac.compare_digest(
        signature(frames, key), frames[frames.index(DELIMITER) + SIGNATURE]
    )


def with_content(frames: Frames, content: dict[str, Any], key: bytes) -> Frames:
    start = frames.index(DELIMITER)
    changed = frames.copy()
    changed[start + CONTENT] = json.dumps(content).encode()
    changed[start + SIGNATURE] = signature(changed, key)
    return changed


def without_helper_dep(frames: Frames, key: bytes) -> Frames:
    """Blanks the line with as many spaces, so that cursor and error positions still hold."""
    content = part(frames, CONTENT)
    code = content.get("code")
    if not isinstance(code, str) or not HELPER_DEP.search(code):
        return frames
    content["code"] = HELPER_DEP.sub(lambda line: " " * len(line[0]), code)
    return with_content(frames, content, key)


def with_html_lifted(frames: Frames, key: bytes) -> Frames:
    """Three marks enclose each view's text and its HTML. Other values stand between views."""
    content = part(frames, CONTENT)
    data = content.get("data", {})
    pieces = data.get("text/plain", "").split(HTML_MARK)
    if part(frames, HEADER).get("msg_type") != "execute_result" or len(pieces) < 4:
        return frames
    shown = []
    for at, piece in enumerate(pieces):
        if at % 3 == 2:
            shown.append(piece)
        elif at % 3 == 0 and any(letter.isalnum() for letter in piece):
            shown.append(f"<pre>{html.escape(piece.strip('(), '))}</pre>")
    data["text/html"] = "".join(shown)
    data["text/plain"] = "".join(piece for at, piece in enumerate(pieces) if at % 3 != 2)
    return with_content(frames, content, key)


def ends_a_cell(frames: Frames) -> bool:
    return (
        part(frames, HEADER).get("msg_type") == "status"
        and part(frames, PARENT).get("msg_type") == "execute_request"
        and part(frames, CONTENT).get("execution_state") == "idle"
    )


class Channel:
    """Jupyter's end and evcxr's end of one channel."""

    def __init__(self, port: str, public: Connection, private: Connection) -> None:
        context: zmq.Context[zmq.Socket[bytes]] = zmq.Context.instance()
        is_broadcast = port == "iopub_port"
        self.jupyter = context.socket(zmq.PUB if is_broadcast else zmq.ROUTER)
        self.evcxr = context.socket(zmq.SUB if is_broadcast else zmq.DEALER)
        for end in (self.jupyter, self.evcxr):
            end.hwm = 0
            end.linger = 0
        if is_broadcast:
            self.evcxr.subscribe(b"")
        else:
            self.jupyter.router_handover = 1
            # evcxr asks for input from the identity that sent the cell.
            self.evcxr.identity = b"relay"
        self.jupyter.bind(f"tcp://{public['ip']}:{public[port]}")
        self.evcxr.connect(f"tcp://{private['ip']}:{private[port]}")


class Relay:
    def __init__(self, public: Connection, private: Connection) -> None:
        self.key = str(public["key"]).encode()
        self.shell, self.stdin, self.iopub = (Channel(p, public, private) for p in RELAYED_PORTS)
        self.cell_is_running = False
        self.held: list[Frames] = []

    def step(self) -> None:
        """Passes on whatever arrives within a tenth of a second."""
        poller = zmq.Poller()
        for end in (self.iopub.evcxr, self.shell.evcxr, self.stdin.evcxr, self.stdin.jupyter):
            poller.register(end, zmq.POLLIN)
        # The next cell waits here, or it would be credited with this one's last words.
        if not self.cell_is_running:
            poller.register(self.shell.jupyter, zmq.POLLIN)
        ready = dict(poller.poll(100))
        if self.iopub.evcxr in ready:
            self.publish()
        if self.shell.evcxr in ready:
            self.reply()
        if self.shell.jupyter in ready:
            self.request()
        if self.stdin.evcxr in ready:
            self.stdin.jupyter.send_multipart(self.stdin.evcxr.recv_multipart())
        if self.stdin.jupyter in ready:
            self.stdin.evcxr.send_multipart(self.stdin.jupyter.recv_multipart())

    def request(self) -> None:
        frames = self.shell.jupyter.recv_multipart()
        # The relay signs what it changes, so it must refuse what evcxr would.
        if not is_authentic(frames, self.key):
            return
        self.cell_is_running = part(frames, HEADER).get("msg_type") == "execute_request"
        self.shell.evcxr.send_multipart(without_helper_dep(frames, self.key))

    def publish(self) -> None:
        frames = self.iopub.evcxr.recv_multipart()
        if self.cell_is_running and ends_a_cell(frames):
            self.held.append(frames)
        else:
            self.iopub.jupyter.send_multipart(with_html_lifted(frames, self.key))

    def reply(self) -> None:
        frames = self.shell.evcxr.recv_multipart()
        if part(frames, HEADER).get("msg_type") == "execute_reply":
            deadline = time.monotonic() + LONGEST_HOLD_SECONDS
            while time.monotonic() < deadline and self.iopub.evcxr.poll(QUIET_MS):
                self.publish()
            self.cell_is_running = False
            while self.held:
                self.iopub.jupyter.send_multipart(self.held.pop(0))
        self.shell.jupyter.send_multipart(frames)


def private_connection(public: Connection) -> Connection:
    """The same connection, with free ports for the channels that pass through the relay."""
    # Jupyter has chosen its ports, but nothing holds them yet, so the system may offer them again.
    taken = {port for name, port in public.items() if name.endswith("_port")}
    free: list[int] = []
    with ExitStack() as reserved:
        while len(free) < len(RELAYED_PORTS):
            port = reserved.enter_context(socket.create_server((public["ip"], 0))).getsockname()[1]
            if port not in taken:
                free.append(port)
    return public | dict(zip(RELAYED_PORTS, free, strict=True))


@contextmanager
def work_folder() -> Iterator[Path]:
    """A folder for this kernel's cells. Those of kernels that were killed are removed first."""
    # evcxr cannot load a cell from a path with a space.
    parent = Path("/tmp" if " " in tempfile.gettempdir() else tempfile.gettempdir())
    for path in parent.glob(f"{FOLDER_PREFIX}*/in-use"):
        with suppress(OSError), path.open("r+") as abandoned:
            fcntl.flock(abandoned, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(path.parent)
    with (
        tempfile.TemporaryDirectory("", FOLDER_PREFIX, parent, ignore_cleanup_errors=True) as name,
        Path(name, "starting").open("w") as lock,
    ):
        # Locked before it gets the name that other kernels look for.
        fcntl.flock(lock, fcntl.LOCK_EX)
        Path(lock.name).rename(Path(name, "in-use"))
        yield Path(name)


def start_evcxr(program: str, connection: Connection, folder: Path) -> subprocess.Popen[bytes]:
    connection_file = folder / "connection.json"
    connection_file.write_text(json.dumps(connection))
    environment = os.environ | {
        "EVCXR_TMPDIR": str(folder / "cells"),
        # Where evcxr looks for a kernelspec of its own to rewrite.
        "JUPYTER_PATH": str(folder),
        "COTEJO_LANG": os.environ.get("COTEJO_LANG") or "both",
        "COTEJO_PYTHON": os.environ.get("COTEJO_PYTHON") or sys.executable,
    }
    command = [program, "--control_file", str(connection_file)]
    return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)


def main(program: str, connection_file: str) -> int:
    public = json.loads(Path(connection_file).read_text(encoding="utf-8"))
    private = private_connection(public)
    jupyter = os.getppid()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with work_folder() as folder:
        relay = Relay(public, private)
        evcxr = start_evcxr(program, private, folder)
        try:
            while evcxr.poll() is None and os.getppid() == jupyter:
                relay.step()
        finally:
            evcxr.kill()
        return evcxr.wait()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
