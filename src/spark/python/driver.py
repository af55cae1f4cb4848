"""Cotejo's Spark driver: one JSON request on each line of stdin, one JSON reply for each.

It lives as long as its stdin does, so however the parent ends, Spark ends too.
"""

import json
import os
import queue
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn
from urllib.parse import urlsplit

import java
from storage import FileError

if TYPE_CHECKING:
    from session import Session

Json = dict[str, Any]

SCRATCH = Path(__file__).parent
HEARTBEAT_SECONDS = 1
CONNECT_SECONDS = 5
SHUTDOWN_SECONDS = 8
LOOPBACK = "127.0.0.1"
# The first whose Python has `count_if`.
OLDEST_SPARK = (3, 5)


class StartError(Exception):
    """Its arguments are a cause that Cotejo has a message for, and a detail."""


def standalone_addresses(master: str) -> list[tuple[str, int]]:
    if not master.startswith("spark://"):
        return []
    urls = [urlsplit("//" + one) for one in master.removeprefix("spark://").split(",")]
    return [(url.hostname or "", url.port or 7077) for url in urls]


def check_reachable(addresses: list[tuple[str, int]]) -> None:
    """Spark itself would keep trying a closed port for a minute."""
    refusals = []
    for address in addresses:
        try:
            socket.create_connection(address, CONNECT_SECONDS).close()
        except OSError as refusal:
            refusals.append(str(refusal))
        else:
            return
    if refusals:
        raise StartError("unreachable", refusals[0])


def ignore_other_spark() -> None:
    """`SPARK_HOME`, and its folders in `PYTHONPATH`, count only if this Python has no Spark."""
    home = os.environ.get("SPARK_HOME")
    theirs = Path(home or os.devnull, "python").resolve()
    own = [entry for entry in sys.path if not Path(entry).resolve().is_relative_to(theirs)]
    found = PathFinder.find_spec("pyspark", own)
    if found and found.origin and Path(found.origin).with_name("jars").is_dir():
        os.environ.pop("SPARK_HOME", None)
        sys.path[:] = own


def configuration(master: str, chosen: dict[str, str]) -> dict[str, str]:
    conf = {
        "spark.app.name": "cotejo",
        "spark.log.level": "ERROR",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.warehouse.dir": str(SCRATCH / "warehouse"),
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.ansi.enabled": "false",
        # Otherwise Spark refuses a Parquet file with the columns `x` and `X`.
        "spark.sql.caseSensitive": "true",
        # Otherwise a ragged row goes unnoticed.
        "spark.sql.csv.parser.columnPruning.enabled": "false",
        # Otherwise Spark 4 refuses windows-1252.
        "spark.sql.legacy.javaCharsets": "true",
        # Otherwise Spark refuses the times that pandas writes.
        "spark.sql.legacy.parquet.nanosAsLong": "true",
    }
    hosts = {host for host, _ in standalone_addresses(master)}
    if master.startswith("local") or (hosts and hosts <= {LOOPBACK, "localhost"}):
        os.environ["SPARK_LOCAL_IP"] = os.environ["SPARK_LOCAL_HOSTNAME"] = LOOPBACK
        conf |= {
            "spark.driver.host": LOOPBACK,
            "spark.driver.bindAddress": LOOPBACK,
            "spark.driver.memory": "4g",
            "spark.local.dir": str(SCRATCH),
            "spark.sql.shuffle.partitions": str(os.cpu_count() or 2),
        }
    return conf | chosen | {"spark.master": master}


def describe(error: Exception) -> str:
    """The innermost cause, without Java's stack."""
    lines = [line.strip() for line in str(error).splitlines() if line.strip()]
    causes = [line for line in lines if line.startswith(("Caused by: ", ": "))]
    csv = [line for line in causes if "Malformed CSV record" in line or "MALFORMED_CSV" in line]
    line = (csv or causes[::-1] or lines or [type(error).__name__])[0]
    return line.removeprefix("Caused by").removeprefix(": ")[:400].rstrip(".")


class Driver:
    def __init__(self) -> None:
        # Replies get a descriptor of their own: whatever else is printed goes to the log.
        self.replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
        os.dup2(2, 1)
        self.writing = threading.Lock()
        self.requests: queue.Queue[bytes] = queue.Queue()
        self.busy = threading.Event()
        self.session: Session | None = None

    def send(self, reply: Json) -> None:
        line = json.dumps(reply, allow_nan=False)
        with self.writing, suppress(OSError):
            print(line, file=self.replies, flush=True)

    def listen(self) -> NoReturn:
        for line in sys.stdin.buffer:
            self.requests.put(line)
        self.end()

    def end(self) -> NoReturn:
        try:
            if self.session is not None:
                with suppress(subprocess.TimeoutExpired, OSError):
                    self.session.close(SHUTDOWN_SECONDS)
            shutil.rmtree(SCRATCH, ignore_errors=True)
        finally:
            if sys.platform != "win32":
                # Takes along a JVM that is still starting or no longer answers.
                os.killpg(os.getpid(), signal.SIGKILL)
            os._exit(0)

    def heartbeat(self, session: "Session") -> None:
        """Cotejo waits for a reply only while Spark answers and has someone to do the work."""
        while self.busy.wait():
            with suppress(Exception):
                if session.can_work():
                    self.send({"heartbeat": None})
            time.sleep(HEARTBEAT_SECONDS)

    def start(self, master: str, conf: dict[str, str]) -> Json:
        ignore_other_spark()
        try:
            import pyspark

            if java.major_and_minor(pyspark.__version__) < OLDEST_SPARK:
                raise StartError("old_spark", pyspark.__version__)
            from session import Session
        except ImportError as missing:
            raise StartError("no_pyspark", str(missing)) from missing
        java.choose(pyspark.__version__)
        check_reachable(standalone_addresses(master))
        # It would send the work to a Spark Connect server instead of to `master`.
        os.environ.pop("SPARK_REMOTE", None)
        self.session = Session(configuration(master, conf))
        threading.Thread(target=self.heartbeat, args=[self.session], daemon=True).start()
        return self.session.status()

    def answer(self, action: str, arguments: Json) -> Json:
        try:
            if self.session is None:
                return {"done": self.start(**arguments)}
            return {"done": self.session.actions()[action](**arguments)}
        except (StartError, java.NoJavaError, FileError) as error:
            cause, detail = error.args
        except Exception as error:
            running = self.session is not None and self.session.is_running()
            cause, detail = "failed" if running else "stopped", describe(error)
        return {"error": {"cause": cause, "detail": detail}}

    def serve(self) -> NoReturn:
        threading.Thread(target=self.listen, daemon=True).start()
        while True:
            request = json.loads(self.requests.get())
            self.busy.set()
            reply = self.answer(request["action"], request["arguments"])
            self.busy.clear()
            try:
                self.send(reply)
            except ValueError:
                self.send({"error": {"cause": "not_finite", "detail": ""}})


if __name__ == "__main__":
    if sys.platform != "win32":
        # A signal to the parent's group must not cut the clean-up short.
        os.setpgid(0, 0)
    # PySpark's own temporary files go when the folder does.
    os.environ["TMPDIR"] = str(SCRATCH)
    Driver().serve()
