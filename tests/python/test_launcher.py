"""The launcher, on a toy helper crate that builds in a second."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from builders import ROOT
from cotejo_report.kernel import started_kernel

pytestmark = pytest.mark.kernel

PATIENCE = 600


@pytest.fixture(scope="session")
def launcher():
    build = ["cargo", "build", "--package=cotejo-launcher", "--examples", "--message-format=json"]
    lines = subprocess.check_output(build, cwd=ROOT, text=True).splitlines()
    return next(path for line in lines if (path := json.loads(line).get("executable")))


class Checkout:
    """A toy project with an empty home of its own."""

    def __init__(self, launcher, folder):
        self.launcher = launcher
        self.folder = folder
        self.root = folder / "mi proyecto"
        self.home = folder / "caché de herramientas"
        shutil.copytree(ROOT / "lab", self.root / "lab")
        for name in ("src", "notebooks"):
            (self.root / name).mkdir()
        (self.root / "Cargo.toml").write_text('[package]\nname = "cotejo"\nedition = "2024"\n')
        (self.root / "Cargo.lock").write_text("version = 4\n")
        self.answer(1)
        self.env = os.environ | {
            "CARGO_MANIFEST_DIR": str(self.root / "lab/checkout"),
            "COTEJO_HOME": str(self.home),
            "COTEJO_LANG": "en",
        }

    def answer(self, value):
        (self.root / "src/lib.rs").write_text(f"pub fn answer() -> i32 {{ {value} }}")

    def borrow_tools(self):
        self.home.mkdir()
        real = Path(os.environ["COTEJO_HOME"])
        for tool in (real / "python", *real.glob("std"), *real.glob("evcxr-*")):
            (self.home / tool.name).symlink_to(tool)

    def start(self, *arguments, env=None, **options):
        command = [self.launcher, *arguments]
        return subprocess.Popen(command, cwd=self.folder, env=self.env | (env or {}), **options)

    def lab(self, *arguments, **env):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with self.start(*arguments, env=env, **pipes) as process:
            out, err = process.communicate(timeout=PATIENCE)
        return subprocess.CompletedProcess(arguments, process.returncode, out, err)

    def variable(self, name, **env):
        return self.lab("run", "printenv", name, **env).stdout.strip()

    def path_with(self, *programs):
        folder = self.folder / "bin"
        folder.mkdir()
        for program in programs:
            (folder / program).symlink_to(shutil.which(program))
        return str(folder)


@pytest.fixture
def bare(launcher, tmp_path):
    return Checkout(launcher, tmp_path)


@pytest.fixture
def checkout(bare):
    bare.borrow_tools()
    return bare


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


@pytest.mark.parametrize(
    ("command", "present", "english", "spanish"),
    [
        ("setup", [], "Install Rust", "Instala Rust"),
        ("setup", ["cargo", "rustc"], "Python 3.11 or newer", "Python 3.11 o posterior"),
        ("spark", [], "Install Java 17", "Instala Java 17"),
        ("reprot", [], "is not a command", "no es una orden"),
    ],
)
def test_what_is_wrong_is_named_before_any_install(bare, command, present, english, spanish):
    env = {"PATH": bare.path_with(*present), "JAVA_HOME": ""}
    for language, words in (("en", english), ("es", spanish)):
        outcome = bare.lab(command, COTEJO_LANG=language, **env)
        assert outcome.returncode == 1
        assert words in outcome.stderr
    assert not (bare.home / "logs").exists()


def test_a_wrong_java_home_is_named(bare):
    assert f"JAVA_HOME ({bare.folder})" in bare.lab("spark", JAVA_HOME=str(bare.folder)).stderr


def test_the_language_follows_the_system(bare):
    assert bare.lab("--help", COTEJO_LANG="", LC_ALL="es_MX.UTF-8").stdout.startswith("Uso:")


def test_run_keeps_the_folder_the_arguments_and_the_status(checkout):
    script = "import os, sys; print(os.getcwd(), sys.argv[1]); sys.exit(7)"
    outcome = checkout.lab("run", "python", "-c", script, "$HOME; é")
    assert (outcome.returncode, outcome.stdout) == (7, f"{checkout.folder} $HOME; é\n")
    assert checkout.variable("COTEJO_DATA", COTEJO_DATA="datos") == str(checkout.folder / "datos")


def test_a_change_in_src_spares_running_kernels(checkout, monkeypatch):
    first = checkout.variable("JUPYTER_PATH")
    monkeypatch.setenv("JUPYTER_PATH", first)
    with started_kernel(checkout.root, {}) as old:
        checkout.answer(2)
        monkeypatch.setenv("JUPYTER_PATH", checkout.variable("JUPYTER_PATH"))
        with started_kernel(checkout.root, {}) as new:
            answers = [k.run("cotejo::answer()", PATIENCE).plain_text() for k in (old, new)]
    assert answers == ["1", "2"]

    checkout.answer(1)
    (checkout.root / "notebooks/mine.ipynb").write_text("{}")
    again = checkout.lab("run", "printenv", "JUPYTER_PATH")
    assert (again.stdout.strip(), again.stderr) == (first, "")


def test_old_builds_are_removed_unless_in_use(checkout):
    idle = Path(checkout.variable("JUPYTER_PATH")).parent
    checkout.answer(2)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with checkout.start("run", "sh", "-c", "printenv JUPYTER_PATH; cat", **pipes) as user:
        in_use = Path(user.stdout.readline().strip()).parent
        for folder in (idle, in_use):
            os.utime(folder / "ready", (0, 0))
        checkout.answer(3)
        assert checkout.lab("setup").returncode == 0
    assert (idle.exists(), in_use.exists()) == (False, True)


def test_a_failed_build_shows_its_cause(checkout):
    checkout.answer("missing_name")
    outcome = checkout.lab("setup")
    assert outcome.returncode == 1
    assert "cannot find value `missing_name`" in outcome.stderr
    assert str(checkout.home / "logs/cotejo.log") in outcome.stderr


def test_a_killed_set_up_is_finished_by_the_next(checkout):
    stall = checkout.folder / "stall"
    stall.write_text('#!/bin/sh\n[ "$3" = cotejo ] && touch "$0.began" && sleep 600\nexec "$@"\n')
    stall.chmod(0o755)
    with checkout.start("setup", env={"RUSTC_WRAPPER": str(stall)}, process_group=0) as first:
        try:
            wait_for(stall.with_suffix(".began").exists)
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert Path(checkout.variable("JUPYTER_PATH"), "kernels/cotejo/kernel.json").exists()


def test_jupyterlab_is_private_whatever_the_users_settings(checkout):
    settings = checkout.folder / "their jupyter"
    settings.mkdir()
    theirs = {"ServerApp": {"ip": "127.0.0.2"}, "IdentityProvider": {"token": ""}}
    (settings / "jupyter_server_config.json").write_text(json.dumps(theirs))
    env = {"JUPYTER_CONFIG_DIR": str(settings), "JUPYTER_TOKEN": ""}
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def server_once_listening():
        try:
            server = json.loads(next(checkout.home.glob("jupyter/runtime/*.json")).read_text())
            browser.open(f"{server['url']}api").close()
        except (StopIteration, ValueError, OSError):
            assert process.poll() is None
            return None
        return server

    with checkout.start("--no-browser", f"--port={port}", env=env) as process:
        try:
            server = wait_for(server_once_listening)
            with pytest.raises(urllib.error.HTTPError, match="403"):
                browser.open(f"{server['url']}api/kernelspecs")
            with browser.open(f"{server['url']}api/kernelspecs?token={server['token']}") as reply:
                assert json.load(reply)["default"] == "cotejo"
        finally:
            process.terminate()
    assert server["hostname"] == "127.0.0.1"
    assert server["root_dir"] == str(checkout.root / "notebooks")
    assert len(list(settings.iterdir())) == 1
