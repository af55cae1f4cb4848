"""The three formats, written from stored outputs so that no kernel is needed."""

import base64
import re
from html import escape
from urllib.parse import unquote

import pytest
from nbformat import v4
from pypdf import PdfReader

from builders import (
    AWKWARD,
    CHART,
    chart,
    code,
    page,
    pdf_pages,
    printed,
    prose,
    shown,
    table,
    words,
)
from cotejo_report.export import FORMATS
from cotejo_report.formulas import draw


def lesson():
    return [
        prose("# Margins\n\nAn opening.\n\n## The idea\n\nWidth is $2/\\|w\\|$.", "en"),
        prose("# Márgenes\n\nUna entrada.\n\n## La idea\n\nEl ancho es $2/\\|w\\|$.", "es"),
        prose("Shared words.\n\n$$\\sum_i x_i^2\n+ b$$"),
        code(
            "let secret_sauce = 1;",
            printed("fitting 3/10\n", "stderr"),
            printed("twelve "),
            printed("rows\n"),
            shown(table("Scores", ["Model", "Accuracy"], ["tree", "0.914"]) + chart()),
        ),
        code("let answer = 2;", tags=["solution"]),
    ]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("lang", ["en", "es", "both"])
def test_a_report_holds_its_language_and_no_other(export, kind, lang):
    text = words(export(lesson(), kind, lang=lang))
    for phrase in ("Margins", "An opening", "The idea", "Solution", "How this report was made"):
        assert (phrase in text) == (lang != "es"), phrase
    for phrase in ("Márgenes", "Una entrada", "La idea", "Solución", "Cómo se hizo"):
        assert (phrase in text) == (lang != "en"), phrase
    for phrase in ("Shared words", "secret_sauce", "twelve rows", "Scores", "0.914"):
        assert phrase in text
    assert "fitting 3/10" not in text
    assert "the plain form" not in text


@pytest.mark.parametrize("kind", FORMATS)
def test_no_code_title_and_author(export, kind):
    options = ["--no-code", "--title", "Práctica <3>", "--author", 'Team "B" #2']
    text = words(export(lesson(), kind, *options))
    for kept in ("Práctica <3>", 'Team "B" #2', "0.914"):
        assert kept in text
    for dropped in ("secret_sauce", "let answer", "Margins"):
        assert dropped not in text


def with_an_exercise():
    return [
        prose("**Exercise 1. Halves.** Try.", "en"),
        prose("**Ejercicio 1. Mitades.** Prueba.", "es"),
        code('// en: Divide.\n// es: Reparte.\ntext!("half", "mitad")', tags=["exercise"]),
        code("check!(expected_value)", printed("not yet"), tags=["check"]),
        code("let solved = 2;", printed("its result"), tags=["solution"]),
        prose("## Summary"),
    ]


@pytest.mark.parametrize("kind", FORMATS)
def test_code_is_in_the_reports_language_and_gives_no_answer_away(export, kind):
    text = words(export(with_an_exercise(), kind, "--solutions", "none", lang="es"))
    assert '// Reparte. text!("mitad")' in text
    for gone in ("Divide", "half", "expected_value", "solved", "its result", "Soluci"):
        assert gone not in text


@pytest.mark.parametrize("kind", ["pdf", "md"])
def test_on_paper_solutions_come_last_unless_asked_for_inline(export, kind):
    apart = "Summary Solutions Exercise 1. Halves let solved = 2; its result How this report"
    assert apart in words(export(with_an_exercise(), kind))
    inline = "not yet Solution let solved = 2; its result Summary"
    assert inline in words(export(with_an_exercise(), kind, "--solutions", "inline"))


def test_html_folds_a_solution_with_its_outputs(export):
    folded = page(export(with_an_exercise(), "html")).select_one("details:not([open])")
    assert "let solved = 2;its result" in folded.get_text()
    assert page(export(with_an_exercise(), "html", "--solutions=inline")).select("details[open]")


@pytest.mark.parametrize(("options", "size"), [([], (595, 842)), (["--paper=Letter"], (612, 792))])
def test_every_page_has_the_papers_size(export, options, size):
    boxes = [sheet.mediabox for sheet in PdfReader(export(lesson(), "pdf", *options)).pages]
    assert {(round(box.width), round(box.height)) for box in boxes} == {size}


@pytest.mark.parametrize("kind", FORMATS)
def test_users_text_stays_text(export, kind):
    safe = [escape(text) for text in AWKWARD]
    cells = [
        prose("A Vec<f64> costs $5 and a <script> costs $10."),
        code("0", shown(table("T", ["name"], *([text] for text in safe)))),
        code("1", *(shown(f"<p>p:{text}</p>") for text in safe)),
        code("2", printed("```\n<b>printed</b>")),
    ]
    text = words(export(cells, kind))
    for awkward in AWKWARD:
        assert text.count(awkward) == 2, awkward
    assert "A Vec<f64> costs $5 and a <script> costs $10." in text
    assert "``` <b>printed</b>" in text


@pytest.mark.parametrize("kind", FORMATS)
def test_simulated_outputs_put_a_warning_under_the_title(export, kind):
    label = shown('<p class="cotejo-simulated">Simulated data</p>')
    assert "uses simulated data" in words(export([code("0", label)], kind))
    assert "simulated" not in words(export(lesson(), kind))


def test_html_loads_nothing_and_runs_nothing(export, tmp_path):
    (tmp_path / "local picture.svg").write_text(CHART)
    pasted = prose("![pasted](attachment:a.svg) ![local](local%20picture.svg)")
    pasted.attachments = {"a.svg": {"image/svg+xml": base64.b64encode(CHART.encode()).decode()}}
    active = (
        '<script>go()</script><link rel="stylesheet" href="a.css"><iframe src="a.html"></iframe>'
        '<p onclick="go()" style="background:url(a.png)"><a href="javascript:go()">kept</a></p>'
    )
    cells = [
        *lesson(),
        pasted,
        prose("![far](http://127.0.0.1:9/far.png) ![gone](gone.png) [up](#The-idea) [n](01.ipynb)"),
        code("0", shown(active), shown(f"<div>{CHART}</div>")),
        code("1", v4.new_output("display_data", data={"image/svg+xml": CHART})),
    ]
    report = page(export(cells, "html"))
    assert not report.select("script, link, iframe, object, [onclick]")
    assert "url(" not in str(report)
    assert [img["src"][:11] for img in report.select("[src]")] == ["data:image/"] * 5
    assert "[gone]" in report.get_text()
    links = {link.get_text(): link["href"] for link in report.select("main a")}
    assert set(links) == {"far", "up"}
    assert report.select_one(links["up"]).get_text() == "The idea"
    assert all(report.select_one(link["href"]) for link in report.select("nav a"))


def test_formulas_are_drawn_and_code_is_left_alone(export, capsys):
    source = (
        "Inline $a_i * b_i * c$, `$not$ math` and \\$3.\n\n"
        "| norm |\n|---|\n| $\\|w\\| + |b|$ |\n\n"
        "```sh\necho $A $B\n```\n\n"
        "\\begin{align} x &= 1 \\\\ y &= 2 \\end{align}\n\n$\\nosuchcommand$"
    )
    report = page(export([prose(source)], "html"))
    drawn = [svg["aria-label"] for svg in report.select("svg:has(path)")]
    assert drawn[:2] == ["a_i * b_i * c", "\\|w\\| + |b|"]
    assert len(drawn) == 3
    for typed in ("$not$ math", "and $3.", "echo $A $B", "\\nosuchcommand"):
        assert typed in report.get_text()
    assert "shown as typed: \\nosuchcommand" in capsys.readouterr().err


@pytest.mark.parametrize(
    "inside", [r"\sum_j w_j^2", r"\prod_{i=1}^n |w|^2", r"\int_0^1 x", r"\big(x\big)^2"]
)
def test_stretched_brackets_fit_their_contents(inside):
    assert 0.2 < draw(rf"\left( {inside} \right)", True).depth < 2


def test_pdf_has_title_page_contents_page_numbers_and_vector_charts(export):
    filler = prose("## Later\n\n" + "Words that fill a page.\n\n" * 60 + "## Last")
    path = export([*lesson(), filler], "pdf", "--author", "Team B")
    pages = pdf_pages(path)
    assert pages[0].startswith("Margins Team B")
    assert "An opening" not in pages[0]
    last_at = next(n for n, text in enumerate(pages[2:], 3) if "Last" in text)
    assert re.search(rf"^Contents.*The idea.*Later.*Last[ .]*{last_at}", pages[1])
    for number, text in enumerate(pages[1:], 2):
        assert text.endswith(f"{number} / {len(pages)}")
    assert "Seconds per fit" in " ".join(pages)
    reader = PdfReader(path)
    assert not any(sheet.images for sheet in reader.pages)
    assert (reader.metadata.title, reader.metadata.author) == ("Margins", "Team B")


def test_pdf_keeps_wide_and_long_things_on_the_page(export):
    headers = [f"measurement{n}" for n in range(30)]
    cells = [
        code("let long = [" + "123456, " * 60 + "THE_END];", printed("x" * 400 + "TAIL")),
        code("svm()" + ".reg(0.1).seed(2)" * 20),
        code("0", shown(table("Wide", headers, [f"v{n}z" for n in range(30)]))),
        code(
            "1", shown(table("Long", ["row", "sum"], *([f"r{n}z", "f" * 64] for n in range(150))))
        ),
    ]
    path = export(cells, "pdf")
    squeezed = words(path).replace(" ", "")
    for expected in ("THE_END", "TAIL", *headers, "v29z", "r0z", "r149z"):
        assert expected in squeezed
    for sheet in PdfReader(path).pages:
        assert max(len(line.replace(" ", "")) for line in sheet.extract_text().splitlines()) < 160
        starts = []

        def note_start(text, matrix, text_matrix, _font, _size, starts=starts):
            if text.strip():
                starts.append(text_matrix[4] * matrix[0] + matrix[4])

        sheet.extract_text(visitor_text=note_start)
        assert max(starts) < sheet.mediabox.width - 55


def test_markdown_comes_with_its_charts_and_drops_only_its_own_old_ones(export):
    export([code("0", shown(chart(svg=CHART.replace("250", "99"))))], "md")
    path = export(lesson(), "md")
    text = path.read_text(encoding="utf-8")
    (link,) = re.findall(r"!\[Bars of time\]\((.+)\)", text)
    picture = path.parent / unquote(link)
    assert picture.read_text() == CHART
    assert list(picture.parent.iterdir()) == [picture]
    assert "$2/\\|w\\|$" in text
    assert "| Model | Accuracy |\n| --- | --- |\n| tree | 0.914 |" in text
    own = picture.with_name("my drawing.svg")
    own.write_text(CHART)
    export([], "md")
    assert list(picture.parent.iterdir()) == [own]
