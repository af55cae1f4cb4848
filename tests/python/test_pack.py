"""`cargo lab pack` and `--from`, on the toy project."""

import json
import os
import shutil
import subprocess
import zipfile

import pytest

from builders import ROOT
from kernels import PATIENCE, notebook
from toy_checkout import Checkout

pytestmark = pytest.mark.kernel
LABEL = "cotejo-pack.json"


@pytest.fixture(scope="module")
def teacher(launcher, tmp_path_factory):
    checkout = Checkout(launcher, tmp_path_factory.mktemp("teacher"))
    checkout.borrow_tools()
    outcome = checkout.lab("pack", "clase 1.pack")
    assert outcome.returncode == 0, outcome.stderr
    return checkout


@pytest.fixture(scope="module")
def pack(teacher):
    return teacher.folder / "clase 1.pack"


@pytest.fixture(scope="module")
def label(pack):
    return json.loads(zipfile.Path(pack, LABEL).read_text())


def test_another_home_is_set_up_with_no_build_and_no_network(bare, pack, monkeypatch):
    offline = {"CARGO_HOME": str(bare.folder / "no crates"), "CARGO_NET_OFFLINE": "true"}
    bare.env |= offline | {"PIP_NO_INDEX": "1"}
    shutil.copytree(ROOT / ".cargo", bare.root / ".cargo")
    command = ["cargo", "lab", "--from", pack]
    subprocess.run(command, cwd=bare.root, env=bare.env, check=True, timeout=PATIENCE)

    script = bare.lab("run", "jupyter", "--paths", "--json")
    assert (script.returncode, script.stderr) == (0, "")
    assert str(bare.home / "python/share/jupyter") in json.loads(script.stdout)["data"]
    monkeypatch.setenv("JUPYTER_PATH", bare.variable("JUPYTER_PATH"))
    with notebook(bare.root, **offline) as book:
        assert book.value("let n = cotejo::answer(); n") == "1"
    assert not (bare.home / "target").exists()


def refusal(checkout, file):
    outcome = checkout.lab("--from", file)
    assert outcome.returncode == 1
    assert sorted(os.listdir(checkout.home)) == ["locks", "logs"]
    return outcome.stderr


def small_pack(folder, label, *members):
    with zipfile.ZipFile(folder / "small.pack", "w") as archive:
        archive.writestr(LABEL, json.dumps(label))
        for name in members:
            archive.writestr(zipfile.ZipInfo(name), "content")
    return folder / "small.pack"


@pytest.mark.parametrize(
    ("fact", "words"),
    [
        ("platform", "It was made on other"),
        ("rust", "Install that version with rustup"),
        ("python", "first on the PATH"),
        ("cotejo", "another version of Cotejo"),
    ],
)
def test_a_pack_for_another_machine_is_refused(bare, label, fact, words):
    assert words in refusal(bare, small_pack(bare.folder, label | {fact: "other"}))


def test_a_damaged_pack_is_refused(bare, pack, label):
    with pack.open("rb") as whole:
        (bare.folder / "cut").write_bytes(whole.read(1 << 20))
    assert "damaged" in refusal(bare, "cut")
    assert "damaged" in refusal(bare, small_pack(bare.folder, label))
    flipped = small_pack(bare.folder, label, "std/core/lib.rs")
    flipped.write_bytes(flipped.read_bytes().replace(b"content", b"contend"))
    assert "damaged" in refusal(bare, flipped)
    assert "No such file" in refusal(bare, "absent")


def test_a_pack_writes_only_where_the_tools_go(bare, label):
    stray = bare.folder / "stray"
    for name in ("../../stray", "python/../../../stray", str(stray), "sources/stray"):
        assert "damaged" in refusal(bare, small_pack(bare.folder, label, name))
    assert not list(bare.folder.rglob("stray"))


def test_packing_replaces_no_other_file(teacher):
    (teacher.folder / "mine.ipynb").write_text("my work")
    assert "is not a pack" in teacher.lab("pack", "mine.ipynb").stderr
    assert (teacher.folder / "mine.ipynb").read_text() == "my work"
