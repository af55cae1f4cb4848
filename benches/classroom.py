"""A class on a hub that is installed: the waits and the memory of students who work at once.

sudo /opt/cotejo/python/bin/python -B benches/classroom.py /opt/cotejo [--students 20]

It makes an account for each student, starts the hub on loopback, and removes the accounts at the
end. Each student logs in with a password and talks to a kernel as JupyterLab does, with no browser.
"""

import argparse
import json
import secrets
import statistics
import subprocess
import threading
import time
import uuid
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import requests
import websocket

from cotejo_report.execute import code_cells
from cotejo_report.files import read_notebook

URL = "http://127.0.0.1:8000"
PATIENCE = 1800
Figures = dict[str, list[float]]


class Student:
    def __init__(self, name: str, password: str, lesson: Path) -> None:
        self.name, self._password, self._lesson = name, password, lesson
        self._api = f"{URL}/user/{name}/api"
        self._web = requests.Session()
        self._web.trust_env = False
        self.waits: Figures = defaultdict(list)

    def log_in(self) -> None:
        start = time.monotonic()
        self._web.get(f"{URL}/hub/login")
        form = {"username": self.name, "password": self._password}
        self._web.post(f"{URL}/hub/login", form | {"_xsrf": self._token("/hub/")})
        while "/hub/" in self._web.get(f"{URL}/user/{self.name}/lab").url:
            assert time.monotonic() < start + PATIENCE
            time.sleep(1)
        self._web.headers["X-XSRFToken"] = self._token(f"/user/{self.name}/")
        self.waits["logging in"].append(time.monotonic() - start)

    def run_lesson(self) -> None:
        start, has_table = time.monotonic(), False
        self._web.get(f"{self._api}/contents/{self._lesson.name}").raise_for_status()
        session: dict[str, Any] = {
            "path": self._lesson.name,
            "type": "notebook",
            "kernel": {"name": "cotejo"},
        }
        kernel = self._web.post(f"{self._api}/sessions", json=session).json()["kernel"]["id"]
        address = f"{self._api}/kernels/{kernel}/channels"
        headers = self._web.prepare_request(requests.Request("GET", address)).headers
        self._socket = websocket.create_connection(
            address.replace("http", "ws", 1), PATIENCE, cookie=headers["Cookie"], origin=URL
        )
        for cell in code_cells(read_notebook(self._lesson)):
            if "<table" in self._run(cell.source) and not has_table:
                has_table = True
                self.waits["opening the lesson to its first table"].append(time.monotonic() - start)
        self.waits["the whole lesson"].append(time.monotonic() - start)

    def answer(self) -> None:
        start = time.monotonic()
        self._run(f"let answer = {secrets.randbelow(10**9)}; answer + 1")
        self.waits["a new cell"].append(time.monotonic() - start)

    def _token(self, path: str) -> str:
        return str(self._web.cookies.get("_xsrf", path=path))

    def _run(self, code: str) -> str:
        request = uuid.uuid4().hex
        header = {"msg_id": request, "msg_type": "execute_request", "version": "5.3"}
        message = {"header": header, "content": {"code": code, "silent": False}, "channel": "shell"}
        self._socket.send(json.dumps(message | {"parent_header": {}, "metadata": {}}))
        shown = ""
        while True:
            sent: dict[str, Any] = json.loads(self._socket.recv())
            assert sent["msg_type"] != "error", sent["content"]
            shown += str(sent["content"].get("data", {}).get("text/html", ""))
            is_idle = sent["content"].get("execution_state") == "idle"
            if is_idle and sent["parent_header"].get("msg_id") == request:
                return shown


def megabytes(names: set[str]) -> dict[tuple[str, str], float]:
    """By student and part. A page that several processes share is divided among them."""
    used: dict[tuple[str, str], float] = defaultdict(float)
    for process in psutil.process_iter(["username"]):
        if process.info["username"] in names:
            with suppress(psutil.Error):
                part = "server" if "jupyterhub.singleuser" in process.cmdline() else "kernel"
                used[process.info["username"], part] += process.memory_full_info().pss / 1e6
    return used


def measure(students: list[Student]) -> Figures:
    names = {student.name for student in students}
    peaks: dict[str, float] = defaultdict(float)
    done = threading.Event()

    def watch() -> None:
        while not done.wait(max(0.5, len(names) / 5)):
            used = megabytes(names)
            peaks[""] = max(peaks[""], sum(used.values()))
            for name in names:
                peaks[name] = max(peaks[name], used[name, "kernel"])

    threading.Thread(target=watch, daemon=True).start()
    with ThreadPoolExecutor(len(students)) as pool:
        for step in (Student.log_in, Student.run_lesson, Student.answer):
            list(pool.map(step, students))
    done.set()
    figures: Figures = defaultdict(list)
    for student in students:
        for label, seconds in student.waits.items():
            figures[f"{label}, s"] += seconds
    for (_, part), size in megabytes(names).items():
        figures[f"a {part} after the lesson, MB"].append(size)
    figures["a kernel at its peak, MB"] = [peaks[name] for name in names]
    figures["all students at the peak, MB"] = [peaks[""]]
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hub", type=Path)
    parser.add_argument("--students", type=int, default=20)
    parser.add_argument("--lesson", default="01-svm.ipynb")
    arguments = parser.parse_args()
    command, lesson = arguments.hub / "cotejo-hub", arguments.hub / "course" / arguments.lesson
    names = [f"bench-{secrets.token_hex(4)}" for _ in range(arguments.students + 1)]
    added = subprocess.check_output([command, "add", *names], text=True).split()
    alone, *others = (Student(*line.partition(",")[::2], lesson) for line in added)
    start = [command, "start", f"--JupyterHub.bind_url={URL}"]
    with subprocess.Popen(start, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as hub:
        try:
            while subprocess.run(["curl", "-sfo/dev/null", f"{URL}/hub/health"]).returncode:
                assert hub.poll() is None, "the hub did not start"
                time.sleep(1)
            one, many = measure([alone]), measure(others)
        finally:
            hub.terminate()
            hub.wait()
            for name in names:
                subprocess.run(["userdel", "--force", "--remove", name], capture_output=True)
    print(f"| | alone | median of {len(others)} | most of {len(others)} |\n|---|---|---|---|")
    for label, values in many.items():
        shown = (one[label][0], statistics.median(values), max(values))
        print(f"| {label} | {' | '.join(f'{value:.1f}' for value in shown)} |")


if __name__ == "__main__":
    main()
