import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from jupyter_client.kernelspec import KernelSpecManager

from builders import NOTEBOOKS, ROOT, save
from cotejo_report.cli import main
from cotejo_report.kernel import KERNEL_NAME
from toy_checkout import Checkout


def pytest_configure():
    # Kernels inherit these: no test downloads, and a copied notebook still finds the data.
    os.environ["COTEJO_OFFLINE"] = "1"
    # Completion would take a core from the other tests, at each kernel's first pause.
    os.environ["COTEJO_WARM_UP"] = "0"
    if folder := _real_data():
        os.environ["COTEJO_DATA"] = str(folder)
    elif os.environ.get("COTEJO_REQUIRE_DATA") == "1":
        raise pytest.UsageError("COTEJO_REQUIRE_DATA=1, but COTEJO_DATA holds no bank data")


def pytest_runtest_setup(item):
    needs_kernel = item.get_closest_marker("kernel")
    if needs_kernel and KERNEL_NAME not in KernelSpecManager().find_kernel_specs():
        pytest.fail("No Rust kernel here: run the tests with `cargo lab run pytest`", pytrace=False)


def _real_data():
    folder = Path(os.environ.get("COTEJO_DATA") or ROOT / "data").resolve()
    return folder if any(folder.glob("bank*.zip")) or any(folder.glob("bank*.csv")) else None


@pytest.fixture(scope="session")
def has_real_data():
    return _real_data() is not None


@pytest.fixture(scope="session")
def copy_of_course(tmp_path_factory):
    """Makes a notebooks folder that a run may write in, with no data beside it."""

    def copy():
        folder = tmp_path_factory.mktemp("course") / "notebooks"
        # Results of earlier runs in the checkout would change the names of new ones.
        return Path(shutil.copytree(NOTEBOOKS, folder, ignore=shutil.ignore_patterns("results")))

    return copy


@pytest.fixture(scope="session")
def launcher():
    build = ["cargo", "build", "--examples", "--message-format=json"]
    lines = subprocess.check_output(build, cwd=ROOT / "lab/checkout", text=True).splitlines()
    return next(path for line in lines if (path := json.loads(line).get("executable")))


@pytest.fixture(scope="session")
def cargo_lab(launcher):
    """Runs the launcher on this checkout, with its real build."""

    def run(*arguments, cwd=ROOT, **env):
        env = os.environ | {"CARGO_MANIFEST_DIR": str(ROOT / "lab/checkout")} | env
        command = [launcher, *arguments]
        return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)

    return run


@pytest.fixture
def bare(launcher, tmp_path):
    return Checkout(launcher, tmp_path)


@pytest.fixture
def checkout(bare):
    bare.borrow_tools()
    return bare


@pytest.fixture
def export(tmp_path):
    """Writes the report of some cells, from their stored outputs."""

    def run(cells, kind, *options, lang="en"):
        path = save(tmp_path / "my notes.ipynb", *cells)
        out = tmp_path / "out"
        common = ["--no-run", "--out", str(out), "--format", kind, "--lang", lang]
        assert main([str(path), *common, *options]) == 0
        return out / (f"my notes.{kind}" if lang == "both" else f"my notes.{lang}.{kind}")

    return run
