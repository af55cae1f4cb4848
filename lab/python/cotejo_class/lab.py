"""`cargo lab`: JupyterLab in COTEJO_LANG, on the notebooks in the current folder."""

import hashlib
import json
import os
import sys
from pathlib import Path
from typing import NoReturn
from urllib.parse import quote

from cotejo_report.files import write_atomically
from cotejo_report.kernel import KERNEL_NAME
from cotejo_report.language import Lang, ReportError, default_lang

OPTIONS = {
    "--MappingKernelManager.default_kernel_name": KERNEL_NAME,
    "--KernelSpecManager.allowed_kernelspecs": KERNEL_NAME,
    "--KernelSpecManager.ensure_native_kernel": "False",
    "--LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url": "None",
    "--LabApp.extension_manager": "readonly",
    "--LabApp.extra_labextensions_path": str(Path(__file__).with_name("labextensions")),
    # Our extension's files keep their names from one version to the next.
    "--LabApp.cache_files": "False",
    # nbconvert's own exporters need LaTeX or a network, and print the solutions.
    "--TemplateExporter.enabled": "False",
}

_ANOTHER_FOLDER = ("--notebook-dir", "--ServerApp.root_dir")


def settings(config: Path, lang: Lang) -> dict[str, str]:
    """Writes JupyterLab's defaults under `config`, and returns the variables that lead to them."""
    locale = "es_ES" if lang == "es" else "en"
    defaults = {
        "@jupyterlab/translation-extension:plugin": {"locale": locale},
        # An uploaded table would open over the lesson, and a workbook cannot open at all.
        "@jupyterlab/filebrowser-extension:browser": {"autoOpenUploads": False},
        "@jupyterlab/apputils-extension:notification": {
            "fetchNews": "false",
            "checkForUpdates": False,
        },
    }
    overrides = config / locale / "labconfig/default_setting_overrides.json"
    write_atomically(overrides, json.dumps(defaults).encode())
    # `menus.js` takes its place.
    page = {"disabledExtensions": {"@jupyterlab/notebook-extension:export": True}}
    write_atomically(overrides.with_name("page_config.json"), json.dumps(page).encode())
    enabling = Path(__file__).with_name("enable.json").read_bytes()
    write_atomically(config / locale / "jupyter_server_config.d/cotejo.json", enabling)
    own = config / "lab/user-settings"
    # A language once picked in the Settings menu would beat `--lang` for ever.
    (own / "@jupyterlab/translation-extension/plugin.jupyterlab-settings").unlink(missing_ok=True)
    # The tabs left open in one folder mean nothing in another.
    folder = hashlib.sha256(os.getcwdb()).hexdigest()[:16]
    return {
        "JUPYTER_CONFIG_PATH": str(config / locale),
        "JUPYTERLAB_SETTINGS_DIR": str(own),
        "JUPYTERLAB_WORKSPACES_DIR": str(config / "lab/workspaces" / folder),
    }


def become(
    server: list[str], arguments: list[str], defaults: dict[str, str], app: str = "LabApp"
) -> NoReturn:
    """Runs `server`, a Python module and its flags, in place of this process.
    `app` is the class whose settings decide the first page."""
    lang = default_lang()
    options = OPTIONS | defaults
    first = min(Path().glob("[0-9][0-9]-*.ipynb"), key=lambda path: path.stem, default=None)
    if first and not any(argument.startswith(_ANOTHER_FOLDER) for argument in arguments):
        options[f"--{app}.default_url"] = f"/lab/tree/{quote(first.name)}"
    # Jupyter refuses an option that is given twice.
    for argument in arguments:
        options.pop(argument.partition("=")[0], None)
    try:
        os.environ.update(settings(Path(os.environ["JUPYTER_CONFIG_DIR"]), lang))
    except ReportError as error:
        sys.exit(error.say(lang))
    command = [sys.executable, "-P", "-m", *server, *arguments]
    os.execv(sys.executable, command + [f"{name}={value}" for name, value in options.items()])


if __name__ == "__main__":
    become(["jupyterlab", "--allow-root"], sys.argv[1:], {"--ip": "127.0.0.1"})
