"""What makes a report a paper that can be handed in: its cover, captions, notes and appendix."""

import json
import re

import pytest
from nbformat import v4
from pypdf import PdfReader

from builders import AWKWARD, CHART, chart, code, page, pdf_pages, prose, save, shown, table, words
from cotejo_report.cli import main
from cotejo_report.export import FORMATS

each_format = pytest.mark.parametrize("kind", FORMATS)
COVER = """---
title: "Churn: a study"
subtitle: Unit 4
author:
  - First Author
  - name: Second Author
institute: Example Institute
course: 007
date: 2026-03-14
logo: logo.svg
abstract: |
  We compare
  four models.

  None wins.
format: pdf
---"""
TITLED = CHART.replace("<rect", "<title>Seconds by model</title><rect", 1)


def raw(source):
    return v4.new_raw_cell(source)


def results():
    return shown(table("Scores", ["Model"], ["tree"]) + chart(svg=TITLED))


@each_format
def test_the_cover_comes_from_the_notebook(export, tmp_path, kind):
    (tmp_path / "logo.svg").write_text(CHART.replace("Seconds per fit", ""))
    path = export([raw(COVER), prose("# Introduction\n\nText.\n\n# Method")], kind, lang="es")
    text = pdf_pages(path)[0] if kind == "pdf" else words(path)
    parts = [
        "Example Institute",
        "007",
        "Churn: a study",
        "Unit 4",
        "First Author",
        "Second Author",
    ]
    parts += ["14 de marzo de 2026", "Resumen", "We compare four models.", "None wins."]
    assert re.search(r"\s*".join(map(re.escape, parts)), text)
    assert "Introduction" in words(path)
    assert "format" not in words(path)
    if kind == "html":
        assert page(path).select_one("header img")["src"].startswith("data:image/svg")


def test_options_replace_the_covers_values_and_each_author_counts(export):
    cover = raw("title: Old\nauthor: [Nobody]\npapersize: letter\ncode: none")
    cells = [cover, code("let unseen = 1;")]
    path = export(cells, "pdf", "--author", "One", "--author", "Two", "--title", "New")
    assert pdf_pages(path)[0].startswith("New One Two")
    assert "unseen" not in words(path)
    assert round(PdfReader(path).pages[0].mediabox.width) == 612
    assert "unseen" in words(export(cells, "pdf", "--code", "inline"))


@each_format
@pytest.mark.parametrize("awkward", AWKWARD)
def test_the_text_of_a_cover_or_a_caption_stays_text(export, kind, awkward):
    keys = ["subtitle", "author", "institute", "course", "date", "abstract"]
    cover = raw("\n".join(f"{key}: {json.dumps(awkward)}" for key in keys))
    captioned = code(f"//| fig-cap: {awkward}\n//| tbl-cap: {awkward}\n1", results())
    assert words(export([cover, captioned], kind)).count(awkward) == len(keys) + 2
    assert awkward in words(export([raw(f"title: {json.dumps(awkward)}")], kind))


@pytest.mark.parametrize(
    ("source", "line", "complaint"),
    [
        ("---\ncourse: A\ntitle: Churn: a study\n---", 3, "not valid YAML"),
        ('---\ntitle: "open\nauthor: A\n---', 2, "not valid YAML"),
        ("---\nauthor: [A, B\ncourse: C\n---", 2, "not valid YAML"),
        ("---\ntitle: A\nauthor:\n\t- B\n---", 4, "indent with spaces"),
        ("---\ntitle: A\n\x07\n---", 3, "not valid YAML"),
        ("---\ntitle:A\n---", 2, "a space after the colon"),
        ("title: A\nauthor: B\nauthor: C", 3, "repeats `author`"),
        ("title: A\nautor: B", 2, "Write `author`"),
        ("Título: A", 1, "Write `title`"),
        ("title: [A, B]", 1, "not text"),
        ("title: A\nlogo: absent.png", 2, "logo that cannot be read"),
        ("title: A\npapersize: legal", 2, "Allowed: a4, letter"),
    ],
)
def test_a_fault_in_the_cover_names_its_line(tmp_path, capsys, source, line, complaint):
    path = save(tmp_path / "paper.ipynb", raw(source), code("never run"))
    assert main([str(path), "--lang", "en", "--out", str(tmp_path)]) == 1
    said = capsys.readouterr().err
    assert f"line {line} of the cover" in said
    assert complaint in said


@each_format
@pytest.mark.parametrize(
    ("lang", "figure", "grid"), [("en", "Figure", "Table"), ("es", "Figura", "Tabla")]
)
def test_figures_and_tables_are_numbered_and_captioned(export, tmp_path, kind, lang, figure, grid):
    (tmp_path / "map.svg").write_text(CHART)
    cells = [
        prose(
            "## Terms\n\n|a|\n|-|\n|1|\n\n: My *own* table\n\n|b|\n|-|\n|2|\n\n![A map](map.svg)"
        ),
        code("1", results(), tags=["remove-cell"]),
        code("2", results()),
    ]
    labels = [f"{grid} 1. My own table", f"{grid} 2. Terms", f"{figure} 1. A map"]
    labels += [f"{grid} 3. Scores", f"{figure} 2. Seconds by model"]
    assert re.search(".*".join(labels), words(export(cells, kind, lang=lang)))


def test_a_translated_table_keeps_its_number(export):
    cells = [prose("|a|\n|-|\n|1|", "en"), prose("|b|\n|-|\n|1|", "es"), code("1", results())]
    labels = page(export(cells, "html", lang="both")).select("caption .cotejo-label")
    assert [label.get_text() for label in labels] == [f"Table {n} / Tabla {n}." for n in (1, 1, 2)]


def with_notes():
    return [
        prose("# Title[^t]\n\n## Part[^h]\n\nOne[^1] and two[^far].\n\n[^1]: First *note*."),
        prose("Three[^1], again[^far], `x[^1]` and none[^gone].\n\n[^1]: Its own $x$."),
        prose("[^far]: From afar.\n\n[^t]: On the title.\n\n[^h]: On a part.\n\n[^idle]: Unused."),
    ]


def test_footnotes_are_numbered_across_cells(export):
    html = page(export(with_notes(), "html"))
    notes = [html.select_one(a["href"]).get_text().strip() for a in html.select("a:has(> sup)")]
    assert notes == [
        "On the title.",
        "On a part.",
        "First note.",
        "From afar.",
        "Its own .",
        "From afar.",
    ]
    assert html.h1.get_text() == "Title"
    for typed in ("x[^1]", "none[^gone]", "[^idle]: Unused."):
        assert typed in html.get_text()
    markdown = export(with_notes(), "md").read_text(encoding="utf-8")
    assert "One[^3] and two[^4]." in markdown
    assert "\n[^3]: First *note*." in markdown
    text = pdf_pages(export(with_notes(), "pdf"))[1]
    assert re.search(r"two ?4.*Unused.*2 ?On a part.*3 ?First note.*4 ?From afar", text)
    assert (text.count("On a part"), text.count("From afar")) == (1, 1)


@pytest.mark.parametrize(
    "cells",
    [
        [prose("Before.\n\\newpage\nAfter.")],
        [prose("Before."), raw("{{< pagebreak >}}"), prose("After.")],
        [prose('Before.\n\n<div style="page-break-after: always;"></div>\n\nAfter.')],
        [prose("Before.\n\n\\newpage\n\nAfter.", "en"), prose("A.\n\n\\newpage\n\nB.", "es")],
    ],
)
def test_a_page_break_starts_one_new_page(export, cells):
    _, second, third = pdf_pages(export(cells, "pdf", lang="both"))
    assert "Before." in second
    assert third.startswith("After.")
    assert len(page(export(cells, "html")).select("hr.cotejo-page-break")) == 1


@each_format
def test_tags_remove_a_cell_its_code_or_its_results(export, kind):
    cells = [prose("An instruction.", "remove-cell")]
    for name in ("cell", "input", "output"):
        cells.append(code(f"code_{name}", shown(f"<p>shown {name}</p>"), tags=[f"remove-{name}"]))
    found = re.findall(r"code_\w+|shown \w+|instruction", words(export(cells, kind)))
    assert found == ["shown input", "code_output"]


@each_format
def test_the_appendix_takes_the_code_and_says_what_it_made(export, kind):
    cells = [prose("## Method"), code("let first = 1;", results()), prose("Last words.")]
    text = words(export(cells, kind, "--code", "appendix"))
    ending = "Last words.*Appendix: the code Listing 1. Method .Table 1, Figure 1. let first = 1;"
    assert re.search(ending, text)
    assert text.count("let first") == 1
