"""The system accounts: one for each student, and one that runs their code for grading."""

import grp
import os
import pwd
import re
import secrets
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cotejo_report.command import UsageError
from cotejo_report.language import ReportError, Text

GROUP = "cotejo-students"
GRADER = "cotejo-grader"
# No two of these look alike on paper.
_PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"

Account = pwd.struct_passwd


def find(name: str) -> Account | None:
    try:
        return pwd.getpwnam(name)
    except KeyError:
        return None


def students() -> list[Account]:
    try:
        return [*filter(None, map(find, sorted(grp.getgrnam(GROUP).gr_mem)))]
    except KeyError:
        return []


def check_name(name: str) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9._-]{0,31}", name):
        raise UsageError(
            Text(
                f"{name!r} cannot name an account. Use up to 32 lower-case letters with no "
                "accents, digits, dots or hyphens, and start with a letter.",
                f"{name!r} no sirve como nombre de cuenta. Usa hasta 32 minúsculas sin acentos, "
                "dígitos, puntos o guiones, y empieza por una letra.",
            )
        )
    if (account := find(name)) and (account.pw_uid < 1000 or name in (GRADER, "nobody")):
        raise UsageError(
            Text(
                f"{name} is one of the system's own accounts. Choose another name.",
                f"{name} es una cuenta del propio sistema. Elige otro nombre.",
            )
        )


def add_student(name: str) -> str | None:
    """Returns a new account's password. An account that exists joins the class as it is."""
    _run("groupadd", "--force", GROUP)
    if find(name):
        _run("usermod", "--append", "--groups", GROUP, name)
        return None
    _run("useradd", "--create-home", "--shell=/bin/bash", "--groups", GROUP, name)
    Path(pwd.getpwnam(name).pw_dir).chmod(0o700)
    password = "".join(secrets.choice(_PASSWORD_LETTERS) for _ in range(12))
    _run("chpasswd", stdin=f"{name}:{password}\n")
    return password


def grader() -> Account:
    """It owns no file and cannot log in."""
    if not find(GRADER):
        _run("useradd", "--system", "--home-dir=/nonexistent", "--shell=/bin/false", GRADER)
    return pwd.getpwnam(GRADER)


@contextmanager
def acting_as(account: Account) -> Iterator[None]:
    """Files are opened with that user's permissions, wherever their links lead."""
    groups, group = os.getgroups(), os.getegid()
    try:
        os.setgroups([])
        os.setegid(account.pw_gid)
        os.seteuid(account.pw_uid)
        yield
    finally:
        os.seteuid(0)
        os.setegid(group)
        os.setgroups(groups)


def _run(*command: str, stdin: str = "") -> None:
    env = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"}
    outcome = subprocess.run(command, input=stdin, env=env, capture_output=True, text=True)
    if outcome.returncode:
        raise ReportError(
            Text(
                f"`{' '.join(command)}` failed. Fix what it says below, and try again.",
                f"Falló `{' '.join(command)}`. Corrige lo que indica abajo y vuelve a intentarlo.",
            ),
            outcome.stderr.strip(),
        )
