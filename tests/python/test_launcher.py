"""The launcher, on a toy helper crate that builds in a second."""

import json
import os
import signal
import socket
import subprocess
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

from cotejo_report.kernel import started_kernel
from kernels import PATIENCE, is_running, notebook, wait_for

pytestmark = pytest.mark.kernel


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
            os.utime(folder, (0, 0))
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
    with checkout.start("setup", env=checkout.stall(), process_group=0) as first:
        try:
            wait_for(checkout.stalled_process)
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert Path(checkout.variable("JUPYTER_PATH")).with_name("built").exists()


@contextmanager
def jupyterlab_during_a_build(checkout, monkeypatch):
    with checkout.start("--no-browser", "--port=0", env=checkout.stall()) as lab:
        try:
            wait_for(lambda: list(checkout.home.glob("jupyter/runtime/jpserver-*.json")))
            wait_for(checkout.stalled_process)
            monkeypatch.setenv("JUPYTER_PATH", str(next(checkout.home.glob("kernels/*/jupyter"))))
            with notebook(checkout.root, COTEJO_LANG="en") as book:
                yield lab, book
        finally:
            lab.terminate()


def test_jupyterlab_opens_during_the_build_and_an_early_cell_waits_for_it(checkout, monkeypatch):
    def finish_once_shown(sent):
        if "so far" in sent["content"].get("data", {}).get("text/plain", ""):
            (checkout.folder / "go").touch()

    with jupyterlab_during_a_build(checkout, monkeypatch) as (_, book):
        cell = book.run("cotejo::answer()", finish_once_shown)
    assert "still being built" in cell.of("display_data")[0]["data"]["text/plain"]
    assert cell.value == "1"


def test_the_build_ends_with_jupyterlab_and_a_waiting_cell_is_told(checkout, monkeypatch):
    with jupyterlab_during_a_build(checkout, monkeypatch) as (lab, book):
        lab.terminate()
        lab.wait()
        assert "run `cargo lab` again" in book.run("1").error
    wait_for(lambda: not is_running(checkout.stalled_process()))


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


def test_the_command_is_linked_once_against_the_kernels_library(cargo_lab, tmp_path):
    rows = (f"{age},{'sí' if age > 30 else 'no'}" for age in [*range(20, 40)] * 3)
    (tmp_path / "mis clientes.csv").write_text("\n".join(["edad,compra", *rows]))
    options = ["--target", "compra", "--models", "tree", "--json"]
    no_crates = {"CARGO_HOME": str(tmp_path / "none"), "CARGO_NET_OFFLINE": "true"}
    first = cargo_lab("cotejo", "compare", "mis clientes.csv", *options, cwd=tmp_path, **no_crates)
    assert json.loads(first.stdout)["rows"] == 60, first.stderr
    wrong = cargo_lab("cotejo", "compare", "--lang", "es")
    assert wrong.returncode == 2
    assert "--target" in wrong.stderr
    assert "[command]" not in wrong.stderr
    assert cargo_lab("cotejo", "--help", "--lang", "es").stdout.startswith("Compara")
