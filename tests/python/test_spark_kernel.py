"""A kernel's Spark ends with the kernel."""

import importlib.util
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from kernels import notebook, wait_for

pytestmark = [
    pytest.mark.kernel,
    pytest.mark.skipif(sys.platform != "linux", reason="it finds processes in /proc"),
]
DATA = 'use cotejo::prelude::*; let data = prep(&wine()?, "quality")?;'
FIT = 'println!("go"); loop { train(&data, mlp().engine(Engine::Spark))?; }'
START = 'cotejo::Spark::new().master("local[1]").timeout(300).start().unwrap()'


def jvms(mark):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_java = (process / "comm").read_text() == "java\n"
            if is_java and mark.encode() in (process / "environ").read_bytes():
                found.append(process.name)
    return found


def test_an_interrupted_fit_and_a_restart_leave_no_jvm(tmp_path):
    has_spark = importlib.util.find_spec("pyspark") and shutil.which("java")
    if not has_spark and os.environ.get("COTEJO_REQUIRE_SPARK") != "1":
        pytest.skip("Spark in a kernel was not checked: it needs Java and `cargo lab spark`")
    mark = str(tmp_path)
    with notebook(tmp_path, COTEJO_TEST_MARK=mark, COTEJO_LANG="en") as book:
        book.value(DATA)

        def interrupt():
            assert "variables are kept" in book.interrupt(FIT).error

        for end in (interrupt, book.restart):
            book.value(START)
            assert len(jvms(mark)) == 1
            end()
            wait_for(lambda: not jvms(mark))
