// The panel with all that is known of one listener, event or call site.

const detailsDialog = /** @type {HTMLDialogElement} */ (byId("details"));

detailsDialog.addEventListener("click", (event) => {
  // The content covers the dialog, so only its backdrop is hit directly.
  if (event.target === detailsDialog) detailsDialog.close();
});

/**
 * A node's short name, which opens its details.
 * @param {FlowNode} node
 */
function nameButton(node) {
  const name = button(".name", () => showDetails(node), shortName(node.name));
  return set(name, { title: node.name });
}

/** @param {FlowNode} node */
function verdictBadge(node) {
  const badge = el(`span.verdict.${node.movableWith ? "movable" : node.verdict}`, verdictOf(node));
  return node.verdict && set(badge, { title: node.evidence ?? "" });
}

/**
 * A rule to copy with its evidence, or other advice.
 * @param {Advice} source
 */
function adviceView({ advice, rule, alternative }) {
  return (
    advice &&
    el(
      "div.advice",
      rule && ruleView(rule),
      alternative && ruleView(alternative, "Or, to survive a kill"),
      el("p", advice),
    )
  );
}

/**
 * @param {string} rule
 * @param {string} [lead] the words before it
 */
function ruleView(rule, lead) {
  const code = el("code", rule);
  const copy = button(".link", copyRule, "Copy");
  async function copyRule() {
    try {
      await navigator.clipboard.writeText(rule);
      copy.textContent = "Copied";
    } catch {
      // The browser keeps the clipboard from this page, but not from its reader.
      getSelection()?.selectAllChildren(code);
      copy.textContent = "Selected";
    }
  }
  copy.addEventListener("blur", () => (copy.textContent = "Copy"));
  return el("div.rule", lead && el("span.lead", lead), code, copy);
}

/** @param {FlowNode} node */
function showDetails(node) {
  const isListener = node.kind === "listener";
  const close = button(".control", () => detailsDialog.close(), "Close");
  const content = el(
    "div.content",
    el("div.top", el("span", node.kind === "site" ? "call site" : node.kind), close),
    set(el("h2", shortName(node.name)), { id: "details-name" }),
    shortName(node.name) !== node.name && el("p.full-name", node.name),
    button(".link", () => showInGraph(node), "Show only its flow"),
    detailsPart(
      "Faults",
      faultsOf(node).flatMap((fault) => [faultBadge(fault), faultAccount(fault)]),
    ),
    figuresOf(node),
    detailsPart("Moving it", [adviceView(node)]),
    detailsPart("Check", [node.evidence && el("p", node.evidence), ...remedyRows(node)]),
    detailsPart("Hidden listeners", (node.hidden ?? []).map(hiddenRow)),
    detailsPart("Failures", node.errors.map(remarkRow)),
    detailsPart("Skipped because", node.skips.map(remarkRow)),
    detailsPart(isListener ? "Hears" : "Published by", edgeRows(edgesIn[node.id], "from")),
    detailsPart(
      node.kind === "event" ? "Heard by" : "Publishes",
      edgeRows(edgesOut[node.id], "to"),
    ),
  );
  fill(detailsDialog, [content]);
  if (!detailsDialog.open) detailsDialog.showModal();
  close.focus();
}

/** @param {FlowNode} node */
function showInGraph(node) {
  detailsDialog.close();
  searchFor(node.name);
  byId("graph").focus();
  byId("graph").scrollIntoView();
}

/** @param {FlowNode} node */
function figuresOf(node) {
  const unplaced =
    node.kind === "event" ? node.count - sum(edgesIn[node.id], (edge) => edge.count) : 0;
  const ways = Object.entries(node.ways).map(([way, count]) => `${formatNumber(count)} ${way}`);
  /** @param {number} [number] */
  const count = (number) => number && marked(node, formatNumber(number));
  /** @param {number} [nanos] */
  const time = (nanos) => marked(node, formatTime(nanos));
  /** @param {Spread} [waits] */
  const spread = (waits) => waits && `${time(waits.median)}, up to ${time(waits.max)}`;
  const figures = Object.entries({
    [node.kind === "listener" ? "Runs" : "Published"]: marked(
      node,
      ways.join(", ") || formatNumber(node.count),
    ),
    "Moved by": node.movedBy?.join(", "),
    "Not ended": count(node.running),
    "Stored in the outbox": count(node.stored),
    "Tried again": count(node.retried),
    "Dead letters": count(node.dead),
    "Stored by another run": count(node.inherited),
    "Call site not recorded": unplaced > 0 && count(unplaced),
    Median: time(node.median),
    "99th percentile": time(node.p99),
    Slowest: time(node.max),
    Total: time(node.total),
    "Own time": time(node.own),
    "Publishers waited": time(node.waited),
    "Waited for the commit": spread(node.held),
    "Waited for a worker": spread(node.queued),
    "Declared as": node.async && "async",
    Phase: node.phase,
    Condition: node.condition,
    "Pinned because": !node.advice && node.pinned,
  });
  return el(
    "dl",
    ...figures.flatMap(([name, value]) => (value ? [el("dt", name), el("dd", value)] : [])),
  );
}

/**
 * @param {string} title
 * @param {Child[]} rows
 */
function detailsPart(title, rows) {
  return rows.some(Boolean) && el("section", el("h3", title), ...rows);
}

/** @param {FlowNode} node */
function remedyRows({ hazards = [] }) {
  return hazards.map(
    ({ kind, remedy }) => remedy && el("div.row", el("span", remedy), el("span", kind)),
  );
}

/** @param {Hidden} hidden */
function hiddenRow(hidden) {
  return el("div.row", el("span", hidden.listener), el("span", formatTime(hidden.duration)));
}

/** @param {Remark} remark */
function remarkRow(remark) {
  return el("div.row", el("span", remark.text), el("span", formatNumber(remark.count)));
}

/**
 * @param {Edge[]} edges
 * @param {"from" | "to"} end
 */
function edgeRows(edges, end) {
  /** @param {Edge} edge */
  const row = (edge) =>
    el(
      "div.row",
      nameButton(flow.nodes[edge[end]]),
      el("span", marked(edge, formatNumber(edge.count))),
    );
  return folded(edges, 20, row, (more) => el("div.row", more));
}
