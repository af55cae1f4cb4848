"""What `cargo lab report` does with its arguments, good and bad."""

import pytest
from nbformat import v4

from builders import chart, code, printed, prose, save, shown
from cotejo_report.cli import main
from cotejo_report.refresh import without_folders


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    for name in ("01-svm", "05-comparison"):
        save(tmp_path / "course" / f"{name}.ipynb", prose(f"# About {name}"), code("1"))
    monkeypatch.setenv("COTEJO_NOTEBOOKS", str(tmp_path / "course"))
    monkeypatch.delenv("COTEJO_LANG", raising=False)
    monkeypatch.chdir(tmp_path)


def written(tmp_path):
    return sorted(path.name for path in tmp_path.glob("reports/*"))


@pytest.mark.parametrize(
    ("arguments", "reports"),
    [
        ([], ["05-comparison.html"]),
        (["--all"], ["01-svm.html", "05-comparison.html"]),
        (["svm", "--lang=es", "01", "01-svm", "course/01-svm.ipynb"], ["01-svm.es.html"]),
        (["--format", "md,html"], ["05-comparison.html", "05-comparison.md"]),
    ],
)
def test_which_reports_are_written(tmp_path, capsys, arguments, reports):
    assert main(["--no-run", *arguments]) == 0
    assert written(tmp_path) == reports
    assert len(capsys.readouterr().out.splitlines()) == len(reports)


def test_the_language_comes_from_the_option_then_the_environment(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("COTEJO_LANG", "es")
    assert main(["--no-run"]) == main(["--no-run", "--lang", "en"]) == main(["--help"]) == 0
    assert written(tmp_path) == ["05-comparison.en.html", "05-comparison.es.html"]
    assert "CUADERNO" in capsys.readouterr().out
    monkeypatch.setenv("COTEJO_LANG", "fr")
    assert main(["--no-run"]) == 1
    assert "COTEJO_LANG is 'fr'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["nothing"], "one of: 01-svm, 05-comparison"),
        (["--format", "docx", "--lang", "es"], "Se admite: html, pdf, md"),
        (["--lang", "fr"], "Allowed: en, es, both"),
        (["--timeout", "0"], "--timeout cannot be"),
        (["--paper", "legal"], "Allowed: a4, letter"),
        (["--colour"], "--help"),
        (["--out", "course/01-svm.ipynb"], "Cannot write"),
        (["svm", "other/01-svm.ipynb"], "would write the same report"),
        (["other/01-svm.ipynb"], "written in python"),
    ],
)
def test_bad_arguments_name_the_cause(tmp_path, capsys, arguments, complaint):
    save(tmp_path / "other" / "01-svm.ipynb", code("print(1)"), language="python")
    assert main(arguments) != 0
    assert complaint in capsys.readouterr().err
    assert written(tmp_path) == []


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe", b"[]", b'{"nbformat": 4, "nbformat_minor": 5, "cells": [{}]}']
)
def test_a_damaged_notebook_is_named(tmp_path, capsys, content):
    (tmp_path / "bad.ipynb").write_bytes(content)
    assert main(["bad.ipynb"]) == 1
    assert "bad.ipynb cannot be read as a notebook" in capsys.readouterr().err


@pytest.mark.parametrize(
    "output",
    [
        v4.new_output("error", ename="Error", evalue="", traceback=["no such name"]),
        printed("thread 'main' panicked at src/lib.rs:1:1\n", "stderr"),
    ],
)
def test_a_stored_failure_is_not_exported(tmp_path, capsys, output):
    save(tmp_path / "bad.ipynb", code("1"), code("oops", output))
    assert main(["bad.ipynb", "--no-run"]) == 1
    assert "code cell 2" in capsys.readouterr().err
    assert written(tmp_path) == []


def test_a_format_that_fails_leaves_every_last_report(tmp_path, capsys):
    arguments = ["own.ipynb", "--no-run", "--format", "html,pdf"]
    save(tmp_path / "own.ipynb", code("1", shown(chart())))
    assert main(arguments) == 0
    before = {path: path.read_bytes() for path in tmp_path.glob("reports/*")}
    save(tmp_path / "own.ipynb", code("1", shown(chart(svg="<svg cut short"))))
    assert main(arguments) == 1
    assert "could not be typeset" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.glob("reports/*")} == before


def test_local_folders_are_replaced_but_not_their_look_alikes():
    folders = {"/home/u": "~", "/home/u/data": "$COTEJO_DATA"}
    text = "/home/u/data/a.csv /home/u/b /home/user base64,AA/home/u/A"
    assert without_folders(text, folders) == "$COTEJO_DATA/a.csv ~/b /home/user base64,AA/home/u/A"
