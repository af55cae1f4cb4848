"""Kernels for grading. Only they run students' code, and they run as an account that owns nothing.

The marks and the returned notebooks stay in the teacher's process, out of that code's reach.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from jupyter_client.manager import KernelManager

from cotejo_report.kernel import Kernel, started_kernel

from .accounts import Account, grader
from .layout import Hub

# Signals every other process of the user who runs it.
_END_ALL = "import contextlib, os\nwith contextlib.suppress(OSError): os.kill(-1, 9)"


@contextmanager
def graders_kernel(hub: Hub, folder: Path, env: Mapping[str, str]) -> Iterator[Kernel]:
    """Works in a copy of `folder`, with a new home. No process outlives it."""
    account = grader()
    with tempfile.TemporaryDirectory(prefix="cotejo-grading-") as name:
        scratch = Path(name)
        work = Path(shutil.copytree(folder, scratch / "home/notebooks", symlinks=True))
        for path in (work.parent, *work.parent.rglob("*")):
            os.chown(path, account.pw_uid, account.pw_gid, follow_symlinks=False)
        work.parent.chmod(0o700)
        scratch.chmod(0o711)
        env = {**hub.variables(), **env, "HOME": str(work.parent), "TMPDIR": str(work.parent)}
        try:
            with started_kernel(work, env, partial(_launch, account)) as kernel:
                yield kernel
        finally:
            command = [sys.executable, "-IB", "-c", _END_ALL]
            user, group = account.pw_uid, account.pw_gid
            subprocess.run(command, user=user, group=group, extra_groups=[], cwd="/", env={})


def _launch(
    account: Account, manager: KernelManager, folder: Path, env: Mapping[str, str], log: IO[bytes]
) -> None:
    # Students who are logged in could listen to a port, and hear the solutions.
    manager.transport = "ipc"
    manager.ip = str(folder.with_name("socket"))
    manager.connection_file = str(folder.with_name("connection.json"))
    manager.write_connection_file()
    os.chown(manager.connection_file, account.pw_uid, account.pw_gid, follow_symlinks=False)
    manager.start_kernel(
        cwd=str(folder),
        env=dict(env),
        stdout=log,
        stderr=log,
        user=account.pw_uid,
        group=account.pw_gid,
        extra_groups=[],
        umask=0o077,
    )
