"""The manual's pages as HTML, for Help > Cotejo Manual."""

from html import escape
from pathlib import Path
from urllib.parse import quote, urlsplit

from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin

from cotejo_report.files import notebooks_folder
from cotejo_report.kernel import registered
from cotejo_report.markup import fragment
from cotejo_report.to_html import page

FIRST_PAGE = "jupyterlab.md"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.use(anchors_plugin, max_level=4)


def manual_page(name: str) -> str | None:
    """None unless it is one of the manual's own pages. With no name, the first."""
    pages = _pages()
    name = name or next(iter(pages), "")
    if name not in pages:
        return None
    tree = fragment(_MARKDOWN.render(pages[name]))
    for link in tree.select("a[href]"):
        target = urlsplit(str(link["href"]))
        # The source code that a page points to is not served.
        if not target.scheme and target.path not in ("", *pages):
            link.unwrap()
    for table in tree.select("table"):
        table.wrap(tree.new_tag("div", attrs={"class": "scroll"}))
    for code in tree.select("pre"):
        code["class"] = "code"
    entries = (f'<li><a href="{quote(n)}">{escape(_title(text))}</a>' for n, text in pages.items())
    contents = f'<nav class="manual"><h2>Cotejo</h2><ul>{"".join(entries)}</ul></nav>'
    return page(_title(pages[name]), "", "en", f"{contents}\n<main>{tree}</main>")


def _pages() -> dict[str, str]:
    """A handout has the manual among its notebooks, and a clone has it beside them."""
    notebooks = Path(registered("COTEJO_NOTEBOOKS") or notebooks_folder()).absolute()
    folders = (notebooks / "docs", notebooks.parent / "docs")
    folder = next((folder for folder in folders if (folder / "install.md").is_file()), None)
    found: list[Path] = sorted(folder.glob("*.md")) if folder else []
    found.sort(key=lambda path: path.name != FIRST_PAGE)
    return {path.name: path.read_text(encoding="utf-8", errors="replace") for path in found}


def _title(text: str) -> str:
    return text.partition("\n")[0].lstrip("# ").replace("`", "")
