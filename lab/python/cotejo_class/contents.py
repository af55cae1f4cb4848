"""How Jupyter opens and saves notebooks: one language in the browser, both on disk."""

# mypy: allow-untyped-calls

from typing import Any

import nbformat
from jupyter_server.services.contents.manager import AsyncContentsManager
from nbformat import NotebookNode
from nbformat.v4.rwbase import rejoin_lines

from cotejo_report.cells import OURS, is_widget
from cotejo_report.kernel import METADATA, kernel_lang, registered

from .folding import fold, unfold

Model = dict[str, Any]
_STORED = "cotejo_stored_language_info"


class Lessons(AsyncContentsManager):
    """Goes in front of the server's own contents manager."""

    async def get(self, *arguments: Any, **options: Any) -> Model:
        model: Model = await super().get(*arguments, **options)
        # A notebook that is not valid comes with a message, and is passed on as it is.
        is_valid = model["type"] == "notebook" and model["content"] and not model.get("message")
        if is_valid and _is_ours(model["content"]):
            fold(model["content"], kernel_lang())
            _describe_as_the_kernel_will(model["content"])
        return model

    async def save(self, model: Model, path: str = "") -> Model:
        content = model.get("content") or {}
        if model.get("type") == "notebook" and "cells" in content and _is_ours(content):
            model = model | {"content": rejoin_lines(nbformat.from_dict(content))}
            _as_in_its_file(model["content"])
        saved: Model = await super().save(model, path)
        return saved

    def check_and_sign(self, nb: NotebookNode, *arguments: Any, **options: Any) -> None:
        """Trust Notebook signs what `get` gave it, and the signature must be the file's."""
        if _is_ours(nb):
            _as_in_its_file(nb)
        super().check_and_sign(nb, *arguments, **options)


def _is_ours(notebook: Model) -> bool:
    """The same Jupyter may serve notebooks in Python, which are left alone."""
    metadata = notebook.get("metadata", {})
    language = str(metadata.get("kernelspec", {}).get("language", "rust"))
    return OURS in metadata or language.lower() == "rust"


def _describe_as_the_kernel_will(notebook: NotebookNode) -> None:
    """JupyterLab copies the kernel's version into a notebook, which would mark it as modified."""
    metadata = notebook.metadata
    if metadata.get("kernelspec") == METADATA["kernelspec"] and "language_info" in metadata:
        version = registered("COTEJO_RUST_VERSION") or metadata.language_info.get("version", "")
        metadata.setdefault(_STORED, metadata.language_info)
        metadata.language_info = NotebookNode(METADATA["language_info"], version=version)


def _as_in_its_file(notebook: NotebookNode) -> None:
    if _STORED in notebook.metadata:
        notebook.metadata.language_info = notebook.metadata.pop(_STORED)
    unfold(notebook)
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if not is_widget(output)]
