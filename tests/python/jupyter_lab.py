"""JupyterLab as `cargo lab` starts it, on loopback, and a Chromium that can reach nothing else."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from urllib.parse import quote

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = int(os.environ.get("COTEJO_TEST_PATIENCE", 600)) * 1000
expect.set_options(timeout=PATIENCE_MS)


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(),
            args=[
                "--disable-background-networking",
                "--disable-component-update",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        )
        try:
            yield browser
        finally:
            browser.close()


@dataclass
class Server:
    url: str
    token: str

    def open(self, page, name):
        """Opens a notebook of the server's folder by its link, and waits for its kernel."""
        page.set_default_timeout(PATIENCE_MS)
        workspace = secrets.token_hex(4)
        page.goto(f"{self.url}lab/workspaces/{workspace}/tree/{quote(name)}?token={self.token}")
        screen = Screen(page)
        screen.wait_until_idle()
        # JupyterLab ignores a cell that is run before it has connected to the kernel.
        page.locator("#jp-main-statusbar", has_text="Rust (Cotejo) | Idle").wait_for()
        return screen


class Screen:
    """What a reader does with the mouse and the keyboard. No command is called from a script."""

    def __init__(self, page):
        self.page = page

    def wait_until_idle(self):
        self.page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")

    def menu(self, *labels):
        self.page.locator(".lm-MenuBar-item").get_by_text(labels[0], exact=True).click()
        for label in labels[1:]:
            self.page.locator(".lm-Menu").last.get_by_text(label, exact=True).click()

    def entries(self):
        """Those of the menu that was opened last."""
        shown = self.page.locator(".lm-Menu").last.locator(".lm-Menu-item:visible")
        return [*filter(None, shown.locator(".lm-Menu-itemLabel").all_text_contents())]

    def every_entry(self, name):
        """Those of a menu and of its submenus, less the paths of recent files."""
        self.menu(name)
        found = self.entries()
        for submenu in self.page.locator(".lm-Menu-item[data-type=submenu]:visible").all():
            submenu.click()
            found += self.entries()
            self.page.keyboard.press("Escape")
        self.page.keyboard.press("Escape")
        return [entry for entry in found if "/" not in entry]

    def accept_dialog(self):
        self.page.locator(".jp-Dialog .jp-mod-accept").last.click()

    def cell(self, words):
        """Scrolls to the first cell with these words. JupyterLab draws only the cells in view."""
        found = self.page.locator(".jp-Notebook .jp-Cell:visible", has_text=words).first
        window = self.page.locator(".jp-Notebook .jp-WindowedPanel-outer")
        if not found.count():
            window.evaluate("it => it.scrollTo(0, 0)")
        for _ in range(1000):
            self.page.wait_for_timeout(60)
            if found.count():
                found.scroll_into_view_if_needed()
                at = found.get_attribute("data-windowed-list-index")
                return self.page.locator(f".jp-Cell[data-windowed-list-index='{at}']")
            window.evaluate("it => it.scrollBy(0, 0.8 * it.clientHeight)")
        raise AssertionError(f"no cell says {words}")

    def cell_after(self, cell):
        at = int(cell.get_attribute("data-windowed-list-index"))
        return self.page.locator(f".jp-Cell[data-windowed-list-index='{at + 1}']")

    def edit(self, cell, old, new):
        editor = cell.locator(".cm-content")
        editor.click()
        typed = "\n".join(editor.locator(".cm-line").all_text_contents())
        assert old in typed
        self.page.keyboard.press("Control+a")
        self.page.keyboard.insert_text(typed.replace(old, new, 1))

    def run(self, cell):
        """Clicks the cell and presses Shift+Enter. Returns its outputs once it has ended."""
        prompt = cell.locator(".jp-InputPrompt, .jp-InputPlaceholder-prompt").first
        cell.locator(".cm-content, .jp-InputPlaceholder .jp-Placeholder-content").first.click()
        self.page.keyboard.press("Shift+Enter")
        self.page.wait_for_timeout(300)
        expect(prompt).not_to_have_text(re.compile(r"\*"))
        self.wait_until_idle()
        return cell.locator(".jp-OutputArea")

    def run_all(self, *labels):
        self.menu(*labels)
        self.page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=busy]")
        # The kernel is idle for a moment between two cells.
        while self.page.locator(".jp-Notebook-ExecutionIndicator[data-status=busy]").count():
            self.wait_until_idle()
            self.page.wait_for_timeout(1500)

    def upload(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator("[data-jp-item-name=uploader]").click()
        chooser.value.set_files(path)
        expect(self.page.locator(".jp-DirListing-content")).to_contain_text(path.name)

    def download(self, folder, click):
        with self.page.expect_download() as download:
            click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path


@contextmanager
def jupyter_lab(folder, scratch, lang):
    """Serves `folder`. Its state is kept in `scratch`, so it trusts no notebook."""
    env = os.environ | {"COTEJO_LANG": lang, "COTEJO_NOTEBOOKS": str(folder)}
    with served([sys.executable, "-m", "cotejo_class.lab"], env, folder, scratch) as server:
        yield server


@contextmanager
def served(program, env, folder, scratch):
    token = secrets.token_hex(16)
    env = env | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(scratch / "config"),
        "JUPYTER_RUNTIME_DIR": str(scratch / "runtime"),
    }
    command = [*program, "--no-browser", "--port=0", "--NotebookNotary.db_file=:memory:"]
    log = scratch / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=folder, env=env, stdout=output, stderr=output)
    try:
        yield Server(_address(process, scratch / "runtime", log), token)
    finally:
        stop(process, 60)


def stop(server, seconds):
    """A server can stay alive after its cleanup, when it is stopped just after it opens."""
    server.terminate()
    try:
        server.wait(seconds)
    except subprocess.TimeoutExpired:
        server.kill()


def _address(process, runtime, log):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        # The server announces itself in the log before this file exists or is whole.
        with suppress(StopIteration, json.JSONDecodeError):
            return json.loads(next(runtime.glob("jpserver-*.json")).read_text())["url"]
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(errors='replace')}")
