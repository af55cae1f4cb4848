"""Cotejo's extension of the Jupyter server: lessons in one language, the manual, and the Spanish
that JupyterLab lacks."""

# mypy: allow-untyped-calls, allow-untyped-decorators

import json
from importlib.resources import files
from typing import Any

from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.contents.manager import AsyncContentsManager
from jupyter_server.utils import url_path_join
from jupyterlab_server.translation_utils import get_language_pack, translator
from tornado import web

from .contents import Lessons
from .manual import manual_page


class ManualHandler(JupyterHandler):
    @web.authenticated
    def get(self, name: str) -> None:
        page = manual_page(name)
        if page is None:
            raise web.HTTPError(404, "The manual has no such page, or its docs folder is gone.")
        self.finish(page)


class SpanishHandler(APIHandler):
    """JupyterLab's own way to add to a language pack fails on this one's version, a word."""

    @web.authenticated
    def get(self) -> None:
        pack, message = get_language_pack("es_ES")
        translator.set_locale("es_ES")
        ours = json.loads(files(__package__).joinpath("spanish.json").read_text(encoding="utf-8"))
        pack.get("jupyterlab", {}).update(ours)
        self.finish(json.dumps({"data": pack, "message": message}))


def _link_jupyter_server_extension(server: ServerApp) -> None:
    """Runs before the server makes its contents manager."""
    theirs = server.contents_manager_class
    if issubclass(theirs, AsyncContentsManager):
        ours: Any = type("LessonManager", (Lessons, theirs), {})
        # In the settings too, since each later extension applies them again.
        server.contents_manager_class = server.config.ServerApp.contents_manager_class = ours
    else:
        server.log.warning(
            "Cotejo's lessons will show both languages: %s is not asynchronous.", theirs.__name__
        )


def _load_jupyter_server_extension(server: ServerApp) -> None:
    """Extensions load in the order of their names, so these come before JupyterLab's."""
    routes = {"cotejo/manual/(.*)": ManualHandler, "lab/api/translations/es[-_]ES": SpanishHandler}
    handlers = [(url_path_join(server.base_url, route), to) for route, to in routes.items()]
    server.web_app.add_handlers(".*$", handlers)
