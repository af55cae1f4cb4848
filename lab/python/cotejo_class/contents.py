"""How JupyterLab opens and saves notebooks: one language in the browser, both on disk."""

# mypy: allow-untyped-calls

from typing import Any

import nbformat
from jupyter_client.kernelspec import NoSuchKernel, get_kernel_spec
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat import NotebookNode

from cotejo_report.kernel import KERNEL_NAME, METADATA
from cotejo_report.language import default_lang

from .folding import fold, unfold

Model = dict[str, Any]


class LessonManager(AsyncLargeFileManager):
    async def get(self, *arguments: Any, **options: Any) -> Model:
        model: Model = await super().get(*arguments, **options)
        # A notebook that is not valid comes with a message, and is passed on as it is.
        if model["type"] == "notebook" and model["content"] and not model.get("message"):
            fold(model["content"], default_lang(), self._language_info())
        return model

    async def save(self, model: Model, path: str = "") -> Model:
        if model.get("type") == "notebook" and model.get("content"):
            model = model | {"content": nbformat.from_dict(model["content"])}
            unfold(model["content"])
        saved: Model = await super().save(model, path)
        return saved

    def check_and_sign(self, nb: NotebookNode, *arguments: Any, **options: Any) -> None:
        """Trust Notebook signs what `get` gave it, and the signature must be the file's."""
        unfold(nb)
        super().check_and_sign(nb, *arguments, **options)

    def _language_info(self) -> dict[str, str] | None:
        """What the kernel will say of itself. Any difference marks the notebook as modified."""
        try:
            version = get_kernel_spec(KERNEL_NAME).env.get("COTEJO_RUST_VERSION", "")
        except NoSuchKernel:
            return None
        return METADATA["language_info"] | {"version": version}
