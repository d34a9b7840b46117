// Unrolls the graph into trees, whose lines never cross however many listeners there are.
// A listener appears under each event that it hears. An event's listeners appear once, and the
// event's other appearances refer to that place.

/**
 * @typedef {{node: FlowNode, edge?: Edge, children: Branch[], refers?: "cycle" | "elsewhere"}} Branch
 * @typedef {{sites: Branch[], trunk: Branch}} Cascade
 */

/** A longer chain of events goes on in a cascade of its own, which bounds the width. */
const MAX_CHAIN = 4;

/** @returns {Cascade[]} */
function unrollGraph() {
  /** @type {Set<FlowNode>} */
  const placed = new Set();
  /** @type {FlowNode[]} */
  const continued = [];

  /**
   * @param {FlowNode} event
   * @param {FlowNode[]} chain the events that led here
   * @returns {Branch[]}
   */
  function listenersOf(event, chain) {
    placed.add(event);
    const branches = edgesOut[event.id].map((edge) => ({
      node: flow.nodes[edge.to],
      edge,
      children: edgesOut[edge.to]
        .filter((next) => next.on === event.id)
        .map((next) => consequence(next, [...chain, event])),
    }));
    return branches.sort((a, b) => byWeight(a.node, b.node));
  }

  /**
   * @param {Edge} edge
   * @param {FlowNode[]} chain
   * @returns {Branch}
   */
  function consequence(edge, chain) {
    const node = flow.nodes[edge.to];
    if (chain.includes(node)) return { node, edge, children: [], refers: "cycle" };
    if (edgesOut[node.id].length === 0 && sitesOf(node).length === 0) placed.add(node);
    else if (placed.has(node) || sitesOf(node).length > 0 || chain.length === MAX_CHAIN) {
      if (sitesOf(node).length === 0) continued.push(node);
      return { node, edge, children: [], refers: "elsewhere" };
    }
    return { node, edge, children: listenersOf(node, chain) };
  }

  const ranked = [...events].sort(byWeight);
  const published = ranked.filter((event) => event.count > 0);
  const starts = published.filter(
    (event) => sitesOf(event).length > 0 || edgesIn[event.id].length === 0,
  );
  // What is left after the starts is a cycle with no recorded start, or was never published.
  const waiting = [...starts, ...ranked].reverse();
  const cascades = [];
  for (let event; (event = continued.pop() ?? waiting.pop());) {
    if (!placed.has(event)) {
      cascades.push({
        sites: sitesOf(event),
        trunk: { node: event, children: listenersOf(event, []) },
      });
    }
  }
  return cascades;
}

/**
 * @param {FlowNode} event
 * @returns {Branch[]}
 */
function sitesOf(event) {
  return edgesIn[event.id]
    .filter((edge) => flow.nodes[edge.from].kind === "site")
    .sort((a, b) => b.count - a.count)
    .map((edge) => ({ node: flow.nodes[edge.from], edge, children: [] }));
}

/**
 * What failed or took long comes first, and so stays in sight when a long list is folded.
 * @param {FlowNode} a
 * @param {FlowNode} b
 */
function byWeight(a, b) {
  const failing = a.kind === "listener" ? Math.sign(b.failed) - Math.sign(a.failed) : 0;
  return failing || (b.total ?? 0) - (a.total ?? 0) || b.count - a.count;
}

/**
 * The part of a cascade that leads to or from a match of the search, if any does.
 * @param {Cascade} cascade
 * @returns {Cascade[]}
 */
function narrowCascade({ sites, trunk }) {
  const found = sites.filter((site) => isMatch(site.node));
  if (isMatch(trunk.node)) return [{ sites, trunk }];
  if (found.length > 0) return [{ sites: found, trunk }];
  return narrowBranch(trunk).map((narrowed) => ({ sites, trunk: narrowed }));
}

/**
 * @param {Branch} branch
 * @returns {Branch[]}
 */
function narrowBranch(branch) {
  if (isMatch(branch.node)) return [branch];
  const children = branch.children.flatMap(narrowBranch);
  return children.length > 0 ? [{ ...branch, children }] : [];
}
