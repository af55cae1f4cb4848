// File > Save and Export Notebook As, and Help > Cotejo Manual. `spanish.json` translates them.

const EXPORT = "notebook:export-to-format";
const STOCK_EXPORT = "@jupyterlab/notebook-extension:export";
const FORMATS = { pdf: "PDF", html: "HTML", markdown: "Markdown" };
const ENDINGS = { "application/pdf": "pdf", "application/zip": "zip", "text/html": "html", "text/markdown": "md" };
const KEEP_DOWNLOAD_MS = 60_000;

export default (lab) => ({
  id: "cotejo:menus",
  description: "Exports a notebook as a report, and opens the manual.",
  autoStart: true,
  requires: [lab.ITranslator, lab.INotebookTracker, lab.IMainMenu],
  optional: [lab.ICommandPalette],
  activate(app, translator, notebooks, menus, palette) {
    const trans = translator.load("jupyterlab");
    const server = app.serviceManager.serverSettings;

    // In a Jupyter that Cotejo did not start, its own menu stays, and lists our exporters too.
    if (!app.hasPlugin(STOCK_EXPORT)) addExports(lab, app, trans, notebooks, menus, palette);

    app.commands.addCommand("cotejo:manual", {
      label: trans.__("Cotejo Manual"),
      execute: () => void window.open(lab.URLExt.join(server.baseUrl, "cotejo/manual/")),
    });

    // The titles of menus come from the settings, in English where the language pack lacks them.
    const translateTitles = (menu) => {
      menu.title.label = trans.__(menu.title.label);
      menu.items.forEach((item) => item.submenu && translateTitles(item.submenu));
    };
    menus.menus.forEach(translateTitles);
  },
});

function addExports(lab, app, trans, notebooks, menus, palette) {
  const server = app.serviceManager.serverSettings;
  app.commands.addCommand(EXPORT, {
    label: ({ label, isPalette }) => (isPalette ? trans.__("Save and Export Notebook: %1", label) : label),
    isEnabled: () => notebooks.currentWidget !== null && notebooks.currentWidget === app.shell.currentWidget,
    execute: ({ format }) => exportNotebook(lab, trans, server, notebooks.currentWidget.context, format),
  });
  const submenu = menus.fileMenu.items.find((item) => item.submenu?.id === "jp-mainmenu-file-notebookexport");
  for (const [suffix, wording] of [["", "%1"], ["_no_code", "%1 without code"]]) {
    submenu?.submenu.addItem({ type: "separator" });
    for (const [format, name] of Object.entries(FORMATS)) {
      const args = { format: format + suffix, label: trans.__(wording, name) };
      submenu?.submenu.addItem({ command: EXPORT, args });
      palette?.addItem({ command: EXPORT, category: trans.__("Notebook Operations"), args: { ...args, isPalette: true } });
    }
  }
}

// JupyterLab's own command opens a new tab, where a failure is a page headed "500".
async function exportNotebook(lab, trans, server, context, format) {
  const notice = lab.Notification.emit(trans.__("Writing the report…"), "in-progress", { autoClose: false });
  try {
    if (context.model.dirty) await context.save();
    const url = lab.URLExt.join(server.baseUrl, "nbconvert", format, lab.URLExt.encodeParts(context.localPath));
    const response = await lab.ServerConnection.makeRequest(url, {}, server);
    if (!response.ok) throw new Error(await reasonIn(response));
    const report = await response.blob();
    download(report, `${lab.PathExt.basename(context.path, ".ipynb")}.${ENDINGS[report.type.split(";")[0]]}`);
  } catch (error) {
    const body = document.createElement("div");
    body.style.cssText = "white-space: pre-wrap; max-width: 40em";
    body.textContent = error.message;
    const title = trans.__("The report was not written");
    void lab.showDialog({ title, body: new lab.Widget({ node: body }), buttons: [lab.Dialog.okButton()] });
  } finally {
    lab.Notification.dismiss(notice);
  }
}

async function reasonIn(response) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return page.querySelector(".traceback")?.textContent.replace("nbconvert failed: ", "") ?? response.statusText;
}

function download(content, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_DOWNLOAD_MS);
}
