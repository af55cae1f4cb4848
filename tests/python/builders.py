"""Small notebooks for tests, and readers for the reports made from them."""

import base64
import xml.etree.ElementTree as ET
from pathlib import Path

import nbformat
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from nbformat import v4
from pypdf import PdfReader

from cotejo_report.markup import picture_file

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = ROOT / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))
CHART = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="120" viewBox="0 0 400 120">'
    '<rect width="400" height="120" fill="white"/><rect y="40" width="250" height="30"/>'
    '<text x="10" y="25" font-family="sans-serif" font-size="16">Seconds per fit</text></svg>'
)
AWKWARD = [
    "<script>alert(1)</script>",
    "=1+1",
    '#panic("x") ]',
    "$x$ and *y*",
    "a|b `c` [d](e)",
    "back\\slash &amp; _u_",
]


def prose(source, *tags):
    return v4.new_markdown_cell(source, metadata={"tags": list(tags)})


def code(source, *outputs, tags=()):
    return v4.new_code_cell(source, outputs=list(outputs), metadata={"tags": list(tags)})


def shown(html):
    data = {"text/html": html, "text/plain": "the plain form"}
    return v4.new_output("execute_result", data=data, execution_count=1)


def printed(text, name="stdout"):
    return v4.new_output("stream", name=name, text=text)


def chart(alt="Bars of time", svg=CHART):
    source = base64.b64encode(svg.encode()).decode()
    return f'<img alt="{alt}" src="data:image/svg+xml;base64,{source}">'


def table(caption, headers, *rows):
    head = "".join(f"<th>{header}</th>" for header in headers)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return (
        f"<table><caption>{caption}</caption><thead><tr>{head}</tr></thead>"
        f"<tbody>{body}</tbody></table>"
    )


def save(path, *cells, language="rust"):
    kernelspec = {"name": "cotejo", "display_name": "Rust (Cotejo)", "language": language}
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(v4.new_notebook(cells=list(cells), metadata={"kernelspec": kernelspec}), path)
    return path


def page(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def pdf_pages(path):
    return [" ".join(sheet.extract_text().split()) for sheet in PdfReader(path).pages]


def words(path):
    """What a reader sees in a report of any format."""
    if path.suffix == ".pdf":
        return " ".join(pdf_pages(path))
    if path.suffix == ".md":
        rendered = MarkdownIt("commonmark").enable("table").render(path.read_text(encoding="utf-8"))
        return " ".join(BeautifulSoup(rendered, "html.parser").get_text().split())
    return " ".join(page(path).body.get_text().split())


def chart_text(img):
    extension, content = picture_file(img)
    return " ".join(ET.fromstring(content).itertext()) if extension == "svg" else ""


def readable(document):
    """All the text of a document, that of its charts too."""
    trees = document.trees()
    charts = [chart_text(img) for tree in trees for img in tree.select("img")]
    return " ".join([*(tree.get_text(" ") for tree in trees), *charts])
