// Chooses among the slowest and the failed publications, and shows the chosen one.

const treeLists = [
  { title: "Slowest", trees: flow.slowest, empty: "The trace has no times." },
  { title: "Failed", trees: flow.failed, empty: "The trace has no failure." },
];

let treeList = treeLists.find((list) => list.trees.length > 0) ?? treeLists[0];

function startWaterfall() {
  const tabs = treeLists.map((list) => {
    const choose = () => {
      treeList = list;
      drawWaterfall();
    };
    return button("", choose, list.title);
  });
  fill(byId("tabs"), tabs);
}

function drawWaterfall() {
  markPressed(byId("tabs"), treeLists.indexOf(treeList));
  const trees = treeList.trees.filter((tree) =>
    tree.steps.some((step) =>
      [step.event, step.listener, step.site].some((name) => matches(name ?? "")),
    ),
  );
  /** @param {number} index */
  function choose(index) {
    markPressed(byId("examples"), index);
    fill(byId("chart"), trees.length > 0 ? chartView(trees[index]) : [emptyNote(treeList.empty)]);
  }
  fill(
    byId("examples"),
    trees.map((tree, index) => exampleView(tree, () => choose(index))),
  );
  choose(0);
}

/**
 * @param {Tree} tree
 * @param {() => void} choose
 */
function exampleView(tree, choose) {
  const focus = tree.steps.find((step) => step.id === tree.focus) ?? tree.steps[0];
  const first = tree.steps[0];
  const view = button(
    "",
    choose,
    el("span.title", shortName(first.event)),
    el(
      "span.time",
      focus.duration !== undefined && formatTime(focus.duration + (focus.queued ?? 0)),
    ),
    el(
      "span.notes",
      focus === first ? `on ${first.thread}` : `in ${shortName(stepName(focus))}`,
    ),
  );
  view.addEventListener("focus", choose);
  return view;
}

/**
 * @param {HTMLElement} group
 * @param {number} pressed
 */
function markPressed(group, pressed) {
  group
    .querySelectorAll("button")
    .forEach((any, index) => set(any, { "aria-pressed": index === pressed }));
}
