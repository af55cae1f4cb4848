"""Our reports as nbconvert exporters, for File > Save and Export Notebook As.

They run nothing: the report is what the notebook shows, in the kernel's language and with no
solutions. `cotejo_lab-1.dist-info` registers them, and in any other Jupyter `lab/pyproject.toml`.
"""

# mypy: allow-untyped-calls

from pathlib import Path
from typing import Any

from nbconvert.exporters.exporter import Exporter
from nbformat import NotebookNode

from .document import Options, compose
from .export import rendered
from .kernel import kernel_lang
from .language import ReportError


class ExportError(Exception):
    """Jupyter shows `str` of it, so that is the whole message, in the reader's language."""


class _Report(Exporter):
    kind: str
    code: str | None = None

    def from_notebook_node(  # type: ignore[override]  # nbconvert's own return text or bytes too.
        self, nb: NotebookNode, resources: dict[str, Any] | None = None, **_: Any
    ) -> tuple[str | bytes, dict[str, Any]]:
        nb, resources = super().from_notebook_node(nb, resources)
        about = resources["metadata"]
        path = Path(about.get("path") or "", f"{about['name']}.ipynb")
        lang = kernel_lang()
        options = Options(lang, self.code, solutions="none", is_on_screen=True)
        try:
            # Jupyter's zip has no folders, so the pictures lie beside the text.
            content, resources["outputs"] = rendered(compose(nb, path, options), self.kind, ".")
        except ReportError as error:
            raise ExportError(error.say(lang)) from None
        resources["output_extension"] = f".{self.kind}"
        return content if self.kind == "pdf" else content.decode(), resources


class Pdf(_Report):
    kind, output_mimetype = "pdf", "application/pdf"


class Html(_Report):
    kind, output_mimetype = "html", "text/html"


class Markdown(_Report):
    kind, output_mimetype = "md", "text/markdown"


class PdfWithoutCode(Pdf):
    code = "none"


class HtmlWithoutCode(Html):
    code = "none"


class MarkdownWithoutCode(Markdown):
    code = "none"
