"""A kernel's Spark ends with the kernel."""

import importlib.util
import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from cotejo_report.kernel import started_kernel

pytestmark = [
    pytest.mark.kernel,
    pytest.mark.skipif(sys.platform != "linux", reason="it finds processes in /proc"),
]
PATIENCE_SECONDS = 600
START = 'cotejo::Spark::new().master("local[1]").timeout(300).start().unwrap()'


def jvms(mark):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_java = (process / "comm").read_text() == "java\n"
            if is_java and mark.encode() in (process / "environ").read_bytes():
                found.append(process.name)
    return found


def test_an_interrupt_and_a_restart_leave_no_jvm(tmp_path):
    has_spark = importlib.util.find_spec("pyspark") and shutil.which("java")
    if not has_spark and os.environ.get("COTEJO_REQUIRE_SPARK") != "1":
        pytest.skip("Spark in a kernel was not checked: it needs Java and `cargo lab spark`")
    mark = str(tmp_path)
    with started_kernel(tmp_path, {"COTEJO_TEST_MARK": mark}) as kernel:
        for end in (kernel._manager.interrupt_kernel, kernel._manager.restart_kernel):
            # After an interrupt, the first cell may only report the lost variables.
            kernel.run("()", PATIENCE_SECONDS)
            outcome = kernel.run(START, PATIENCE_SECONDS)
            assert outcome.failure is None, outcome.complaint()
            assert len(jvms(mark)) == 1
            end()
            deadline = time.monotonic() + 60
            while jvms(mark) and time.monotonic() < deadline:
                time.sleep(0.2)
            assert jvms(mark) == []
