// Draws the unrolled graph as nested lists, whose borders are the edges.

const cascades = unrollGraph();
const graphFont = getComputedStyle(document.body).fontFamily;
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

const graphChanges = new MutationObserver(fitCascades);

function startGraph() {
  graphChanges.observe(byId("graph-view"), { childList: true, subtree: true });
  addEventListener("resize", fitCascades);
}

/** Gives each cascade the most open of the three layouts in graph.css that it fits. */
function fitCascades() {
  const views = [...document.querySelectorAll(".cascade")];
  views.forEach((view) => view.classList.remove("compact", "stacked"));
  for (const layout of ["compact", "stacked"]) {
    views
      .filter((view) => view.scrollWidth > view.clientWidth)
      .forEach((view) => view.classList.add(layout));
  }
}

function drawGraph() {
  const shown = cascades.flatMap(narrowCascade);
  const siteWidth = widthFor(shown.flatMap((cascade) => cascade.sites));
  const trunkWidth = widthFor(shown.map((cascade) => cascade.trunk));
  /** @param {Cascade} cascade */
  const draw = ({ sites, trunk }) =>
    el(
      "div.cascade",
      siteWidth > 0 &&
        withWidth(el("ul.sites", ...folded(sites, 3, siteView, foldView)), siteWidth),
      withWidth(nodeView(trunk), trunkWidth),
      branchesView(trunk),
    );
  const views = folded(shown, 6, draw, (more) => el("div.cascade", more));
  fill(byId("graph-view"), shown.length > 0 ? views : [emptyNote("The trace has no publication.")]);
  // The observer comes too late for a search, which measures the page at once.
  graphChanges.takeRecords();
  fitCascades();
}

/**
 * The width of the longest name, so that the nodes of a column line up.
 * @param {Branch[]} branches
 */
function widthFor(branches) {
  return highest(branches, ({ node }) => {
    ruler.font = `${node.kind === "event" ? 600 : 400} 13px ${graphFont}`;
    return Math.ceil(ruler.measureText(shortName(node.name)).width);
  });
}

/**
 * @param {HTMLElement} column
 * @param {number} width
 */
function withWidth(column, width) {
  column.style.setProperty("--name-width", `${width}px`);
  return column;
}

/** @param {Branch} site */
function siteView(site) {
  return el("li.sync", nodeView(site), site.edge && edgeView(site.edge));
}

/**
 * @param {Branch} parent
 * @returns {Child}
 */
function branchesView({ children }) {
  /** @param {Branch} branch */
  const draw = (branch) =>
    el(
      `li.${branch.edge && mainWay(branch.edge)}`,
      branch.edge && edgeView(branch.edge),
      nodeView(branch),
      branchesView(branch),
    );
  const list = el("ul.branches", ...folded(children, 7, draw, foldView));
  return children.length > 0 && withWidth(list, widthFor(children));
}

/** @param {HTMLElement} more */
function foldView(more) {
  return el("li.fold", more);
}

/** @param {Edge} edge */
function edgeView(edge) {
  const ways = Object.entries(edge.ways);
  const way = ways.length > 1 ? "mixed" : (ways[0]?.[0] ?? "sync");
  const word = { sync: "", transactional: " tx" }[way] ?? ` ${way}`;
  const idle = edge.stored ? marked(edge, `${formatBrief(edge.stored)} stored`) : "never";
  const label = edge.count > 0 ? marked(edge, formatBrief(edge.count) + word) : idle;
  const title = ways.map(([name, count]) => `${formatNumber(count)} ${name}`).join(", ");
  return set(el("span.edge", label), { title });
}

/** @param {Branch} branch */
function nodeView(branch) {
  const { node, edge } = branch;
  const tally = node.kind === "listener" && edge ? edge : node;
  const failed = node.kind === "listener" ? tally.failed : 0;
  const notes = [
    tally.running && el("span.caution", `${formatBrief(tally.running)} not ended`),
    failed > 0 && el("span.bad", marked(tally, `${formatBrief(failed)} failed`)),
    tally.skipped > 0 && el("span.caution", marked(tally, `${formatBrief(tally.skipped)} skipped`)),
    nodeNote(branch),
  ]
    .filter(Boolean)
    .slice(0, 2);
  const view = button(
    `.node.${node.kind}`,
    () => showDetails(node),
    el("span.title", shortName(node.name)),
    notes.length > 0 && el("span.notes", ...notes),
  );
  view.classList.toggle("failed", failed > 0);
  view.classList.toggle("idle", tally.count === 0 && !tally.stored);
  view.classList.toggle("reference", Boolean(branch.refers));
  view.classList.toggle("found", isSearching() && isMatch(node));
  return set(view, { title: node.name });
}

/** @param {Branch} branch */
function nodeNote({ node, refers }) {
  if (refers === "cycle") return el("span.caution", "↺ cycle");
  if (refers === "elsewhere") return el("span", "goes on elsewhere");
  if (node.kind !== "event") {
    return (
      node.kind === "listener" && node.median !== undefined && el("span", formatTime(node.median))
    );
  }
  const heard =
    node.hidden || node.running || edgesOut[node.id].some((edge) => edge.count > 0 || edge.stored);
  if (node.count === 0) return !heard && el("span", "never published");
  return heard
    ? el("span", marked(node, `${formatBrief(node.count)} published`))
    : el("span.caution", "nobody heard");
}
