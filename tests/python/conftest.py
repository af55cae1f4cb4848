import os
import shutil
from pathlib import Path

import pytest
from jupyter_client.kernelspec import KernelSpecManager

from builders import NOTEBOOKS, ROOT
from cotejo_report.kernel import KERNEL_NAME


def pytest_configure():
    # Kernels inherit these: no test downloads, and a copied notebook still finds the data.
    os.environ["COTEJO_OFFLINE"] = "1"
    if folder := _real_data():
        os.environ["COTEJO_DATA"] = str(folder)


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
        return Path(shutil.copytree(NOTEBOOKS, tmp_path_factory.mktemp("course") / "notebooks"))

    return copy
