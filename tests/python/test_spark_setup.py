"""The choice of a Java for Spark, among stand-ins, and the pins that Spark needs."""

import importlib.util
import os
from pathlib import Path
from types import ModuleType

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


@pytest.fixture
def java(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> ModuleType:
    """The driver's module, on a machine whose only Javas are in `tmp_path`."""
    spec = importlib.util.spec_from_file_location("java", ROOT / "src/spark/python/java.py")
    assert spec is not None
    assert spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setattr(module, "USUAL_HOMES", [f"{tmp_path}/*"])
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("JAVA_HOME", "")
    return module


def install(folder: Path, version: str) -> str:
    program = folder / version / "bin/java"
    program.parent.mkdir(parents=True)
    program.write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
    program.chmod(0o755)
    return str(folder / version)


@pytest.mark.parametrize(
    ("spark", "own", "chosen"),
    [
        ("3.5.6", "1.8.0_402", "1.8.0_402"),
        ("3.5.6", "23", "17.0.2"),
        ("3.5.6", "25.0.1", "17.0.2"),
        ("4.0.1", "1.8.0_402", "17.0.2"),
        ("4.2.0", "25.0.1", "25.0.1"),
    ],
)
def test_the_users_java_stays_only_if_spark_runs_on_it(
    java: ModuleType, tmp_path: Path, spark: str, own: str, chosen: str
) -> None:
    install(tmp_path, "11.0.9")
    install(tmp_path, "17.0.2")
    os.environ["JAVA_HOME"] = install(tmp_path, own)
    java.choose(spark)
    assert os.environ["JAVA_HOME"] == str(tmp_path / chosen)


def test_too_new_a_java_with_no_other_is_named(java: ModuleType, tmp_path: Path) -> None:
    os.environ["PATH"] = install(tmp_path, "25.0.1") + "/bin"
    with pytest.raises(java.NoJavaError, match=r"wrong_java.*Java 25"):
        java.choose("3.5.6")


@pytest.mark.parametrize(("python", "numpy"), [("3.11", "2.4"), ("3.14", "2.4"), ("3.15", "2.5")])
def test_each_python_gets_a_numpy_that_has_wheels_for_it(python: str, numpy: str) -> None:
    lines = (ROOT / "lab/requirements/spark.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line.startswith("numpy")]
    [pin] = [one for one in pins if one.marker and one.marker.evaluate({"python_version": python})]
    assert str(pin.specifier).startswith(f"=={numpy}.")
