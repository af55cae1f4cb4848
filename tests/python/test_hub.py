"""A real JupyterHub on loopback, with two ordinary users in Chromium.

It makes system accounts and removes them, so it runs only as root, and only on a hub that you name.
The machine must have no other students, since their work would be collected too.

    cargo lab hub /opt/cotejo-test --lang en
    COTEJO_TEST_HUB=/opt/cotejo-test cargo lab run pytest tests/python/test_hub.py
"""

import csv
import os
import pwd
import secrets
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from builders import words
from jupyter_lab import PATIENCE_MS, Screen, chromium, stop
from kernels import PATIENCE, wait_for

HUB = Path(os.environ.get("COTEJO_TEST_HUB", ""))
pytestmark = [
    pytest.mark.browser,
    pytest.mark.kernel,
    pytest.mark.skipif(
        not os.environ.get("COTEJO_TEST_HUB"), reason="no hub was tried: see test_hub.py"
    ),
]
LESSON = "01-svm.ipynb"
STARTER = "let next_w = 0.25;"
TEACHER = {"PATH": os.defpath, "SUDO_UID": "4321", "SUDO_GID": "4321", "TEACHERS_SECRET": "1"}


def cotejo_hub(*arguments):
    command = [HUB / "cotejo-hub", *arguments]
    return subprocess.run(command, env=TEACHER, capture_output=True, text=True, timeout=PATIENCE)


@pytest.fixture(scope="module")
def passwords():
    names = [f"test-{secrets.token_hex(4)}" for _ in range(2)]
    try:
        yield dict(line.split(",") for line in cotejo_hub("add", *names).stdout.split())
    finally:
        for name in names:
            subprocess.run(["userdel", "--force", "--remove", name], capture_output=True)


@pytest.fixture(scope="module")
def url(passwords, tmp_path_factory):
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        ports = [probe.getsockname()[1] for probe in probes]
    names = ["JupyterHub.bind_url", "JupyterHub.hub_bind_url", "ConfigurableHTTPProxy.api_url"]
    options = [f"--{name}=http://127.0.0.1:{port}" for name, port in zip(names, ports, strict=True)]
    log = tmp_path_factory.mktemp("hub") / "hub.log"
    with log.open("wb") as output:
        command = [HUB / "cotejo-hub", "start", *options]
        hub = subprocess.Popen(command, env=TEACHER, stdout=output, stderr=output)
    try:
        wait_for(lambda: hub.poll() is not None or "is now running" in log.read_text())
        assert hub.poll() is None, log.read_text()
        yield f"http://127.0.0.1:{ports[0]}"
    finally:
        stop(hub, 60)


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@contextmanager
def signed_in(browser, url, name, password):
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.goto(url)
        page.get_by_label("Username").fill(name)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        yield page


def lesson_on(page):
    screen = Screen(page)
    screen.wait_until_idle()
    screen.menu("File", "Close Tab")
    page.locator(".jp-DirListing-item", has_text=LESSON).dblclick()
    expect(page.locator(".jp-Notebook")).to_contain_text("Support vector machines")
    screen.wait_until_idle()
    return screen


def offers(page, name):
    """The first Tab only starts completion."""
    page.keyboard.press("Tab")
    page.wait_for_timeout(3000)
    return page.locator(".jp-Completer:visible", has_text=name).count()


def home(name):
    return Path(pwd.getpwnam(name).pw_dir)


def can(name, test, path):
    return subprocess.run(["runuser", "-u", name, "--", "test", test, path]).returncode == 0


def test_two_students_work_apart_and_are_collected_and_graded(browser, url, passwords, tmp_path):
    first, second = passwords
    with signed_in(browser, url, first, passwords[first]) as page:
        screen = lesson_on(page)
        screen.run_all("Run", "Run All Cells")
        # Every cell came compiled, and nothing was written to the build.
        assert not [*home(first).glob(".cache/cotejo/cells/*")]
        answer = screen.cell(STARTER)
        screen.edit(answer, "0.25", "0.44")
        expect(screen.run(screen.cell_after(answer))).to_contain_text("✓")
        assert [*home(first).glob(".cache/cotejo/cells/*")]
        menu = ("File", "Save and Export Notebook As", "PDF")
        report = words(screen.download(tmp_path, lambda: screen.menu(*menu)))
        assert "let next_w = 0.44" in report
        assert "Table 1." in report
        assert "0.4 * 0.25" not in (home(first) / "cotejo" / LESSON).read_text()
        # Its kernels listen on no port.
        connections = [path.read_text() for path in home(first).glob(".cotejo-hub/kernel-*.json")]
        assert connections
        assert all('"transport": "ipc"' in text for text in connections)

    with signed_in(browser, url, second, passwords[second]) as page:
        screen = lesson_on(page)
        screen.run(screen.cell("use cotejo::prelude"))
        answer = screen.cell(STARTER)
        theirs = home(first) / "cotejo" / LESSON
        screen.edit(answer, STARTER, f'std::fs::read("{theirs}")?;')
        expect(screen.run(answer)).to_contain_text("Permission denied")
        screen.edit(answer, f'std::fs::read("{theirs}")?;', "wine()?.r")
        wait_for(lambda: offers(page, "rows"))
        page.keyboard.press("Escape")
        screen.edit(answer, "wine()?.r", "let next_w = 0.5;")
        expect(screen.run(screen.cell_after(answer))).to_contain_text("✗")
        screen.menu("File", "Save Notebook")
        wait_for(lambda: "next_w = 0.5" in (home(second) / "cotejo" / LESSON).read_text())
        page.goto(f"{url}/user/{first}/lab")
        expect(page.locator("body")).to_contain_text("40")
        assert not page.locator(".jp-Notebook").count()

    search = ["find", HUB, "-writable", "-not", "-type", "l"]
    assert not subprocess.run(["runuser", "-u", second, "--", *search], capture_output=True).stdout
    assert not any(can(second, "-r", path) for path in (HUB / "lessons", HUB / "state"))

    secret = tmp_path / "secret.ipynb"
    secret.write_text("the teacher's")
    (home(second) / "cotejo/link.ipynb").symlink_to(secret)
    returned = tmp_path / "returned"
    collected = cotejo_hub("collect", returned)
    assert f"{second}/link.ipynb was left out" in collected.stderr
    for name in passwords:
        assert [path.name for path in (returned / name).iterdir()] == [LESSON]
    assert "is not empty" in cotejo_hub("collect", returned).stderr
    assert cotejo_hub("grade", returned).returncode == 0
    assert marks(returned) == {first: "1", second: "0"}
    assert {path.stat().st_uid for path in (returned, *returned.rglob("*"))} == {4321}


def marks(folder):
    with (folder / "grades.csv").open(encoding="utf-8-sig") as file:
        return {row["student"]: row["exercise 2"] for row in csv.DictReader(file)}


def test_grading_has_none_of_the_teachers_permissions(tmp_path):
    notebook = nbformat.read(HUB / "course" / LESSON, 4)
    (answer,) = (cell for cell in notebook.cells if STARTER in cell.source)
    answer.source = f"""
        assert!(std::fs::read("{HUB}/lessons/{LESSON}").is_err());
        assert!(std::fs::read("{tmp_path}/curious.ipynb").is_err());
        assert!(std::fs::write("{HUB}/note", "").is_err());
        assert!(std::env::var("TEACHERS_SECRET").is_err());
        std::process::Command::new("setsid").args(["sleep", "600"]).spawn()?;
        let next_w = 0.44;"""
    nbformat.write(notebook, tmp_path / "curious.ipynb")
    assert cotejo_hub("grade", tmp_path).returncode == 0
    assert marks(tmp_path) == {"curious": "1"}
    states = subprocess.run(["ps", "-ostat=", "-u", "cotejo-grader"], capture_output=True).stdout
    assert all(state.startswith(b"Z") for state in states.split())


def test_only_the_class_can_log_in(browser, url, passwords):
    name, password = next(iter(passwords.items()))
    subprocess.run(["gpasswd", "--delete", name, "cotejo-students"], check=True)
    with signed_in(browser, url, name, password) as page:
        expect(page.locator(".login_error")).to_be_visible()
    assert "keeps its password" in cotejo_hub("add", name).stderr


@pytest.mark.parametrize(
    ("name", "reason"), [("root", "system's own"), ("Ñu", "lower-case"), ("a:b", "lower-case")]
)
def test_a_wrong_name_adds_nobody(name, reason):
    outcome = cotejo_hub("add", "test-nobody", name)
    assert (outcome.returncode, outcome.stdout) == (2, "")
    assert reason in outcome.stderr


def test_a_running_hub_is_neither_started_again_nor_updated(url, cargo_lab):
    assert "already running" in cotejo_hub("start").stderr
    assert "Stop it" in cargo_lab("hub", HUB, COTEJO_LANG="en").stderr
