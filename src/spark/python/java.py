"""Finds a Java on which Spark can start. The launcher runs this file to ask the same."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from glob import glob
from pathlib import Path

USUAL_HOMES = [
    "/usr/lib/jvm/*",
    "/usr/lib64/jvm/*",
    "/usr/java/*",
    "/Library/Java/JavaVirtualMachines/*/Contents/Home",
    "/opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home",
    "/usr/local/opt/openjdk*/libexec/openjdk.jdk/Contents/Home",
    "~/.sdkman/candidates/java/*",
    "~/.jdks/*",
    "C:/Program Files/*/jdk*",
]
TESTED = 17
# The Hadoop inside an older Spark calls Subject.getSubject, which fails from this version on.
TOO_NEW = 23
ANSWER_SECONDS = 30


class NoJavaError(Exception):
    """Its arguments are a cause that Cotejo has a message for, and a detail."""


def major_and_minor(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", version)[:2])


def supported(spark_version: str) -> range:
    spark = major_and_minor(spark_version)
    return range(8 if spark < (4, 0) else 17, TOO_NEW if spark < (4, 2) else sys.maxsize)


def program(home: str | None) -> str | None:
    """The `java` in a home, or with none the one on the search path."""
    return shutil.which("java", path=str(Path(home, "bin")) if home else None)


def version(java: str) -> int | None:
    """The major version. Reading it from the `release` file saves starting a JVM."""
    said = ""
    with suppress(OSError):
        said = (Path(java).resolve().parent.parent / "release").read_text(errors="replace")
    if "JAVA_VERSION=" not in said:
        with suppress(OSError, subprocess.TimeoutExpired):
            said = subprocess.run(
                [java, "-version"],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                errors="replace",
                timeout=ANSWER_SECONDS,
            ).stderr
    found = re.search(r'(?:JAVA_VERSION=|version )"(?:1\.)?(\d+)', said)
    return int(found[1]) if found else None


def installed() -> Iterator[tuple[int, str]]:
    """The version and the home of each Java on the search path or in a usual place."""
    homes = [home for usual in USUAL_HOMES for home in sorted(glob(os.path.expanduser(usual)))]
    if on_path := program(None):
        homes.insert(0, str(Path(on_path).resolve().parent.parent))
    for home in homes:
        if (java := program(home)) and (number := version(java)):
            yield number, home


def choose(spark_version: str) -> None:
    """Leaves the user's Java in place if it will do, else points `JAVA_HOME` at one that will."""
    allowed = supported(spark_version)
    home = os.environ.get("JAVA_HOME")
    java = program(home)
    if home and not java:
        raise NoJavaError("no_java", home)
    number = version(java) if java else None
    if number is not None and number in allowed:
        return
    usable = [one for one in installed() if one[0] in allowed]
    if usable:
        os.environ["JAVA_HOME"] = min(usable, key=lambda one: abs(one[0] - TESTED))[1]
    elif number is not None:
        raise NoJavaError("wrong_java", f"Java {number} ({java})")
    elif not java:
        raise NoJavaError("no_java", "")


if __name__ == "__main__":
    from importlib.metadata import version as package_version

    try:
        choose(package_version("pyspark"))
    except NoJavaError as error:
        print(error.args[1])
