"""`cargo lab register`, on the toy project, and what a kernel does for any front end."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from kernels import PATIENCE, notebook, notebook_from, wait_for

pytestmark = pytest.mark.kernel
SETTING = 'print!("{{}}", std::env::var("{}")?);'


def test_a_registered_kernel_needs_no_variables_and_keeps_its_settings(checkout):
    prefix = checkout.folder / "su entorno"
    outcome = checkout.lab("register", "--prefix", "su entorno", "--lang=es", COTEJO_DATA="$datos")
    assert outcome.returncode == 0, outcome.stderr
    assert f"pip install '{checkout.root}/lab'" in outcome.stderr
    with notebook_from(prefix / "share/jupyter", checkout.folder, PATH="", datos="x") as book:
        assert book.value("let number = cotejo::answer(); number") == "1"
        settings = [book.run(SETTING.format(name)) for name in ("COTEJO_LANG", "COTEJO_DATA")]
        assert [one.stream("stdout") for one in settings] == ["es", f"{checkout.folder}/$datos"]
        reply = book.client.complete("number.po", reply=True, timeout=PATIENCE)
        assert "pow" in reply["content"]["matches"]


def test_a_registered_kernel_follows_each_build_and_keeps_the_one_that_it_runs(checkout):
    data = checkout.folder / "shared/jupyter"
    checkout.env |= {"JUPYTER_DATA_DIR": "", "XDG_DATA_HOME": str(data.parent), "COTEJO_DATA": ""}
    assert checkout.lab("register").returncode == 0
    written = (data / "kernels/cotejo/kernel.json").read_text()
    assert json.loads(written)["env"]["COTEJO_DATA"] == str(checkout.root / "data")

    def builds_after_an_idle_hour(answer):
        for build in checkout.home.glob("kernels/*"):
            os.utime(build, (0, 0))
        checkout.answer(answer)
        assert checkout.lab("setup").returncode == 0
        return len([*checkout.home.glob("kernels/*")])

    with notebook_from(data, checkout.folder) as old:
        assert [builds_after_an_idle_hour(2), builds_after_an_idle_hour(3)] == [2, 3]
        assert old.value("cotejo::answer()") == "1"
        old.restart()
        assert old.value("cotejo::answer()") == "3"
    assert (data / "kernels/cotejo/kernel.json").read_text() == written

    # Another project's build neither replaces the registered one nor removes it.
    checkout.root = Path(shutil.copytree(checkout.root, checkout.folder / "other", symlinks=True))
    checkout.env["CARGO_MANIFEST_DIR"] = str(checkout.root / "lab/checkout")
    assert builds_after_an_idle_hour(4) == 2
    with notebook_from(data, checkout.folder) as book:
        assert book.value("cotejo::answer()") == "3"

    assert checkout.lab("register", "--remove").returncode == 0
    assert not [*data.glob("kernels/*"), *checkout.home.glob("registered/*")]


def test_removing_spares_a_kernel_that_is_not_ours(bare):
    theirs = bare.folder / "share/jupyter/kernels/cotejo/kernel.json"
    theirs.parent.mkdir(parents=True)
    theirs.write_text("{}")
    outcome = bare.lab("register", "--remove", "--prefix=.")
    assert (outcome.returncode, theirs.read_text()) == (1, "{}")
    assert "same --prefix" in outcome.stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--prefix"], "is not a command"),
        (["--prefix", ""], "is not a command"),
        (["--user"], "is not a command"),
        (["--prefix", "mi proyecto/Cargo.toml"], "Cannot use"),
    ],
)
def test_wrong_options_are_refused_before_any_build(bare, options, words):
    assert words in bare.lab("register", *options).stderr
    assert not (bare.home / "logs").exists()


def analyser_of(book):
    listing = ["ps", "-wwopid=,args=", "--ppid", str(book.manager.provisioner.process.pid)]
    lines = subprocess.run(listing, capture_output=True, text=True).stdout.splitlines()
    return next((line.split()[0] for line in lines if line.endswith(" hints")), None)


def test_completion_warms_up_in_any_front_end_and_no_cell_waits_for_it(tmp_path):
    with notebook(tmp_path, COTEJO_WARM_UP="") as book:
        analyser = wait_for(lambda: analyser_of(book))
        subprocess.run(["kill", "-STOP", analyser], check=True)
        book.client.complete("wine().unwr")
        book.client.inspect("wine")
        assert book.value("1 + 1") == "2"
        subprocess.run(["kill", "-CONT", analyser], check=True)
        reply = book.client.complete("wine()?.row", reply=True, timeout=PATIENCE)
        assert "rows" in reply["content"]["matches"]
