// Running a check judges the answer as it stands on screen, and leaves the check's code folded.

const hasTag = (cell, tag) => [cell.model.getMetadata("tags")].flat().includes(tag);

export default (lab) => ({
  id: "cotejo:exercises",
  description: "Runs an exercise's answer before its check.",
  autoStart: true,
  requires: [lab.INotebookTracker],
  activate(app, notebooks) {
    // This signal comes just before the check is sent, so the kernel gets the answer first.
    lab.NotebookActions.executionScheduled.connect((_, { notebook, cell }) => {
      const panel = notebooks.find((candidate) => candidate.content === notebook);
      if (panel && hasTag(cell, "check")) {
        answerOf(cell, notebook).forEach((answer) => runAnswer(lab, answer, panel));
      }
    });

    // A click on a folded cell would open it. The bar at its left still does.
    const selectOnly = (event) => {
      const folded = event.target.closest?.(".jp-InputPlaceholder");
      const cell = folded && notebooks.currentWidget?.content.widgets.find((it) => it.node.contains(folded));
      if (cell && hasTag(cell, "check")) event.stopPropagation();
    };
    document.addEventListener("click", selectOnly, true);
  },
});

// The exercise's own cell, and the code cells that were added around it.
function answerOf(check, notebook) {
  const cells = [];
  const hasStarter = () => cells.some((cell) => hasTag(cell, "exercise"));
  for (const cell of notebook.widgets.slice(0, notebook.widgets.indexOf(check)).reverse()) {
    const isCode = cell.model.type === "code";
    if (hasTag(cell, "check") || hasTag(cell, "solution") || (!isCode && hasStarter())) break;
    if (isCode || hasTag(cell, "exercise")) cells.unshift(cell);
  }
  return hasStarter() ? cells : [];
}

function runAnswer(lab, cell, panel) {
  const { model } = cell;
  if (model.type !== "code" || !model.sharedModel.getSource().trim()) {
    // Such a cell is never sent, so this is how the kernel learns that its definitions are gone.
    panel.model.deletedCells.push(model.id);
  } else if (model.executionState !== "running" || model.isDirty) {
    // With this tag, a failure does not cancel the check that follows.
    const metadata = { tags: ["raises-exception"] };
    // It is rejected when the cell is run again meanwhile, which is no fault.
    lab.CodeCell.execute(cell, panel.sessionContext, metadata).catch(() => {});
  }
}
