"""NFS, a temporary folder that runs no program, and compilers other than the one we test on."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cotejo_kernel.surroundings import KERNELSPEC
from cotejo_report.kernel import registered
from kernels import PATIENCE, notebook, notebook_from, wait_for

pytestmark = [pytest.mark.kernel, pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")]

NFS_LOCKS = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
int flock(int file, int kind) {
    int mode = fcntl(file, F_GETFL) & O_ACCMODE;
    if ((kind & LOCK_SH && mode == O_WRONLY) || (kind & LOCK_EX && mode == O_RDONLY))
        return errno = EBADF, -1;
    return ((int (*)(int, int))dlsym(RTLD_NEXT, "flock"))(file, kind);
}"""


def test_every_lock_is_one_that_nfs_gives(checkout, monkeypatch):
    rules = checkout.folder / "nfs.so"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", rules, "-ldl"]
    subprocess.run(compiler, input=NFS_LOCKS, text=True, check=True)
    checkout.env["LD_PRELOAD"] = str(rules)

    finish = (checkout.folder / "go").touch

    def once_waiting(sent):
        if sent["msg_type"] == "display_data":
            finish()

    with checkout.start("setup", env=checkout.stall()) as setup:
        try:
            wait_for(lambda: checkout.stalled_process() or setup.poll() is not None)
            first = next(checkout.home.glob("kernels/*"))
            monkeypatch.setenv("JUPYTER_PATH", str(first / "jupyter"))
            with notebook(checkout.root, LD_PRELOAD=str(rules)) as book:
                assert book.run("cotejo::answer()", once_waiting).value == "1"
        finally:
            finish()
    os.utime(first, (0, 0))
    checkout.answer(2)
    assert checkout.lab("setup").returncode == 0
    assert not first.exists()


ONE_CELL = """
from cotejo_report.kernel import started_kernel
with started_kernel(".", {"COTEJO_LANG": "en"}) as kernel:
    outcome = kernel.run("6 * 7", 600)
    print(outcome.plain_text(), outcome.errors())"""


def test_cells_run_though_the_temporary_folder_runs_no_program(tmp_path):
    closed = tmp_path / "noexec"
    closed.mkdir()
    mount = 'mount -t tmpfs -o noexec none "$0" && exec "$@"'
    inside = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, closed]
    if not shutil.which("unshare") or subprocess.run([*inside, "true"]).returncode:
        pytest.skip("a noexec folder was not tried: this user cannot mount one")

    def said(cache):
        env = os.environ | {"TMPDIR": str(closed), "XDG_CACHE_HOME": str(cache)}
        command = [*inside, sys.executable, "-c", ONE_CELL]
        return subprocess.check_output(command, env=env, text=True, timeout=PATIENCE)

    assert said(tmp_path / "cache").strip() == "42"
    assert not [*tmp_path.glob("cache/cotejo/work/*")]
    assert "Set TMPDIR" in said(closed)


def with_another_rustc(folder, script):
    """The real build, under a toolchain whose `rustc` is this script. `$REAL` is the real one."""
    real, sysroot = Path(registered("COTEJO_KERNEL")), Path(registered("COTEJO_SYSROOT"))
    build, rust = folder / "build", folder / "rust"
    shutil.copytree(real / "python", build / "python")
    (rust / "bin").mkdir(parents=True)
    for name in ("lib", "cotejo-engine", "built"):
        (build / name).symlink_to(real / name)
    for name in ("lib", "bin/cargo"):
        (rust / name).symlink_to(sysroot / name)
    (rust / "bin/rustc").write_text(f'#!/bin/bash\nREAL="{sysroot}/bin/rustc"\n{script}')
    (rust / "bin/rustc").chmod(0o755)
    spec = json.loads((real / KERNELSPEC).read_text().replace(str(real), str(build)))
    spec["env"]["COTEJO_SYSROOT"] = str(rust)
    (build / KERNELSPEC).parent.mkdir(parents=True)
    (build / KERNELSPEC).write_text(json.dumps(spec))
    return build


@pytest.mark.parametrize(("lint", "fits"), [("dropping_references", False), ("unused", True)])
def test_the_self_test_finds_a_compiler_that_names_no_types(tmp_path, lint, fits):
    build = with_another_rustc(tmp_path, f'exec "$REAL" "${{@/--force-warn={lint}/-Awarnings}}"')
    command = [sys.executable, "-m", "cotejo_setup", "self-test", build]
    said = subprocess.check_output(command, text=True, timeout=PATIENCE)
    assert said.strip() == "" if fits else "does not fit" in said


def test_set_up_stops_when_the_self_test_fails(checkout):
    library = checkout.root / "lab/cell/library.rs"
    library.write_text(library.read_text().replace("pub mod prelude {}", ""))
    outcome = checkout.lab("setup", "--lang", "es")
    assert outcome.returncode == 1
    assert "no funciona con esta versión de Cotejo" in outcome.stderr
    assert "rustup default" in outcome.stderr
    assert not [*checkout.home.glob("kernels/*/built")]


def test_a_kernel_says_when_rust_was_updated_under_it(tmp_path):
    build = with_another_rustc(tmp_path, "echo rustc 2.0.0")
    with notebook_from(build / "jupyter", tmp_path, COTEJO_LANG="en") as book:
        assert "Run `cargo lab setup`" in book.run("1").error


def test_a_type_that_rustc_prints_by_an_unstable_name_is_kept(tmp_path):
    with notebook(tmp_path) as book:
        book.value("use std::sync::atomic::*; let count = vec![AtomicUsize::new(1)];")
        book.value("count[0].fetch_add(1, Ordering::Relaxed);")
        assert book.value("count") == "[2]"
        assert "unstable" in book.run("std::hint::must_use(1)").error
