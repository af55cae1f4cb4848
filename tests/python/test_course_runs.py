"""Every notebook, run once on the real kernel by the report command itself."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from builders import LESSONS, ROOT, chart_text, page, pdf_pages, words

pytestmark = pytest.mark.kernel
COMPARISON = "05-comparison"
WITHOUT_DATA = "without-data"
# Alternating the language covers both for the price of one run each.
LANGUAGES = {path.stem: ("es", "en")[number % 2] for number, path in enumerate(LESSONS)}
LANGUAGES |= {COMPARISON: "en", WITHOUT_DATA: "es"}
OTHER_LANGUAGE = {
    "en": re.compile(r"\b(exactitud|filas|línea base|segundos|entrenamiento)\b", re.IGNORECASE),
    "es": re.compile(r"(?<![\w.(])(accuracy|rows|baseline|seconds|training|the)(?![\w(])", re.I),
}
BANK_SHA256 = "74adfc578bf77a7ff4bb1ba4a9f8709d9e3c6907342959c2c8416847e0afb4d8"
# Study A's accuracies of the tree and logistic regression, and the SVM's seconds.
PUBLISHED = ["0.9140019379844961", "0.9099644702842378", "367.98"]


def export(name, course):
    env = {**os.environ, "COTEJO_NOTEBOOKS": str(course), "PYTHONPATH": str(ROOT / "lab/python")}
    if name == WITHOUT_DATA:
        env.pop("COTEJO_DATA", None)
    stem, lang = (COMPARISON if name == WITHOUT_DATA else name), LANGUAGES[name]
    notebook = course / f"{stem}.ipynb"
    before = notebook.read_bytes()
    # The comparison is what runs when no notebook is named.
    arguments = [] if stem == COMPARISON else [stem]
    command = [sys.executable, "-m", "cotejo_report", *arguments, "--lang", lang]
    done = subprocess.run(
        [*command, "--format", "html,pdf,md"],
        cwd=course.parent,
        env=env,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert notebook.read_bytes() == before
    return course.parent / "reports" / f"{stem}.{lang}.html"


@pytest.fixture(scope="module")
def exports(request, copy_of_course):
    """The runs that the chosen tests need, two at a time: a cell compiles on one core."""
    chosen = [item for item in request.session.items if item.module is request.module]
    names = dict.fromkeys(item.callspec.params["name"] for item in chosen)
    pool = ThreadPoolExecutor(2)
    yield {name: pool.submit(export, name, copy_of_course()) for name in names}
    pool.shutdown(cancel_futures=True)


@pytest.fixture
def report(exports, name):
    return exports[name].result()


def output_text(html):
    outputs = html.select(".output")
    charts = [chart_text(img) for output in outputs for img in output.select("img")]
    return " ".join([*(output.get_text(" ") for output in outputs), *charts])


@pytest.mark.parametrize("name", LANGUAGES)
def test_the_notebook_runs_and_exports_in_one_language(report, name):
    html = page(report)
    charts = html.select(".output img")
    assert html.select(".output table")
    assert all(img["src"].startswith("data:image/svg+xml") and img["alt"] for img in charts)
    text = output_text(html)
    strays = OTHER_LANGUAGE[LANGUAGES[name]].finditer(text)
    assert [text[max(stray.start() - 40, 0) : stray.end() + 40] for stray in strays] == []
    closing = html.select(".output")[-1].get_text(" ")
    assert re.search(r"cotejo \d+\.\d+.*(Cores|Núcleos) +\d", closing, re.DOTALL)
    assert html.h1.get_text() in pdf_pages(report.with_suffix(".pdf"))[0]
    saved = report.with_name(f"{report.stem}_files").glob("*.svg")
    assert len(list(saved)) == len(html.select("img[src^='data:image/svg']"))


@pytest.mark.parametrize("name", [COMPARISON])
def test_the_comparison_rebuilds_the_study(report, has_real_data):
    if not has_real_data:
        pytest.skip("the comparison was not checked on the real data: set COTEJO_DATA")
    html = page(report)
    assert not html.select(".cotejo-simulated")
    assert len(html.select(".output table")) > 5
    assert html.select(".output img")
    assert "ublished" in output_text(html)
    for kind in (".html", ".pdf", ".md"):
        text = words(report.with_suffix(kind))
        for figure in ("0.8901808785529716", PUBLISHED[-1], BANK_SHA256):
            assert figure in text.replace(" ", ""), (kind, figure)
        assert re.search(r"28.?804", text)


@pytest.mark.parametrize("name", [WITHOUT_DATA])
def test_without_the_data_every_result_says_so_and_none_meets_a_published_one(report):
    html = page(report)
    assert html.select_one("header .cotejo-simulated")
    assert "datos simulados" in pdf_pages(report.with_suffix(".pdf"))[0]
    results = [output for output in html.select(".output") if output.select("table, img")]
    assert len(results) > 5
    for output in results:
        assert "simulad" in output.get_text().lower(), output.get_text(" ")[:200]
        assert all("simulad" in chart_text(img).lower() for img in output.select("img"))
    text = output_text(html)
    assert "COTEJO_DATA" in text
    assert [figure for figure in [*PUBLISHED, "0.8901808785529716"] if figure in text] == []
    assert not [th for th in html.select(".output th") if "publicad" in th.get_text().lower()]
