// Chooses among the faulty, the slowest and the failed publications, and shows the chosen one.

const faultTrees = flow.faults.flatMap((fault) => fault.waterfall ?? []);

/** @type {{title: string, trees: Tree[], empty: string, extent: (trees: Tree[]) => string}[]} */
const treeLists = [
  { title: "Faults", trees: faultTrees, empty: "", extent: extentOfFaults },
  {
    title: "Slowest",
    trees: flow.slowest,
    empty: "The trace has no times.",
    extent: () => "A few of each kind, longest first",
  },
  {
    title: "Failed",
    trees: flow.failed,
    empty: "The trace has no failure.",
    extent: extentOfFailures,
  },
].filter((list) => list.trees !== faultTrees || faultTrees.length > 0);

let treeList = treeLists.find((list) => list.trees.length > 0) ?? treeLists[0];

/** @param {Tree[]} trees */
function extentOfFaults(trees) {
  return `${formatNumber(trees.length)} of ${formatCount(flow.faults.length, "fault")}`;
}

/**
 * One publication may hold several failures.
 * @param {Tree[]} trees
 */
function extentOfFailures(trees) {
  const steps = trees.flatMap((tree) => tree.steps);
  const shown = steps.filter((step) => step.listener && step.outcome === "failed").length;
  const all = sum(listeners, (listener) => listener.failed);
  return all > 0 ? `${formatNumber(shown)} of ${marked(flow, formatCount(all, "failure"))}` : "";
}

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

/** @param {Tree} tree */
function showWaterfall(tree) {
  treeList = treeLists.find((list) => list.trees.includes(tree)) ?? treeList;
  if (!isFound(tree)) searchFor("");
  drawWaterfall(tree);
  byId("waterfall").scrollIntoView();
  /** @type {HTMLElement} */ (byId("examples").querySelector("[aria-pressed=true]")).focus();
}

/** @param {Tree} tree */
function isFound(tree) {
  return tree.steps.some((step) => {
    const node = nodeOf(step);
    const names = [step.event, step.site, step.endpoint];
    return (node && isMatch(node)) || names.some((name) => matches(name ?? ""));
  });
}

/** @param {Tree} [chosen] */
function drawWaterfall(chosen) {
  markPressed(byId("tabs"), treeLists.indexOf(treeList));
  const trees = treeList.trees.filter(isFound);
  byId("extent").textContent = trees.length > 0 ? treeList.extent(trees) : "";
  /** @param {number} index */
  function choose(index) {
    markPressed(byId("examples"), index);
    fill(byId("chart"), trees.length > 0 ? chartView(trees[index]) : [emptyNote(treeList.empty)]);
  }
  fill(
    byId("examples"),
    trees.map((tree, index) => exampleView(tree, () => choose(index))),
  );
  choose(chosen ? trees.indexOf(chosen) : 0);
}

/**
 * @param {Tree} tree
 * @param {() => void} choose
 */
function exampleView(tree, choose) {
  const view = button("", choose, ...(tree.fault ? faultLabel(tree.fault) : treeLabel(tree)));
  view.addEventListener("focus", choose);
  return view;
}

/** @param {Fault} fault */
function faultLabel({ node, kind }) {
  return [el("span.title", shortName(flow.nodes[node].name)), el("span.notes", kind)];
}

/** @param {Tree} tree */
function treeLabel(tree) {
  const focus = tree.steps.find((step) => step.id === tree.focus) ?? tree.steps[0];
  const first = tree.steps[0];
  return [
    el("span.title", shortName(first.event)),
    el("span.time", formatTime(tree.duration)),
    el("span.notes", focus === first ? `on ${first.thread}` : `in ${shortName(stepName(focus))}`),
  ];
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
