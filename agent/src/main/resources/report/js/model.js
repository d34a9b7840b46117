// The flow that the page was written with, which docs/report.md describes, and look-ups in it.

/**
 * @typedef {{count: number, failed: number, skipped: number, running?: number, stored?: number,
 *   estimated?: boolean, ways: Record<string, number>}} Tally
 * @typedef {{text: string, count: number}} Remark
 * @typedef {{advice?: string, rule?: string, alternative?: string}} Advice
 * @typedef {{median: number, p99: number, max: number, total: number}} Spread
 * @typedef {{listener: string, duration: number}} Hidden
 * @typedef {Tally & Advice & Partial<Spread> & {id: number, kind: "site" | "event" | "listener",
 *   name: string, errors: Remark[], skips: Remark[], phase?: string, condition?: string,
 *   pinned?: string, async?: boolean, own?: number, waited?: number, held?: Spread, queued?: Spread,
 *   retried?: number, dead?: number, inherited?: number, hidden?: Hidden[], verdict?: string,
 *   movableWith?: string, movedBy?: string[], evidence?: string,
 *   hazards?: {kind: string, remedy?: string}[]}} FlowNode
 * @typedef {Tally & {from: number, to: number, on?: number}} Edge
 * @typedef {Advice & {node: number, name: string, text: string, stack?: string[]}} Case
 * @typedef {{endpoint: string, publications: number, waited: number, estimated?: boolean,
 *   listeners: {node: number, waited: number}[]}} Endpoint
 * @typedef {{kind: string, title: string, note?: string, cases: Case[]}} Finding
 * @typedef {{start: number, duration: number}} Period
 * @typedef {Partial<Period> & {id: number, parent?: number, event: string, listener?: string,
 *   thread: string, site?: string, outcome?: string, detail?: string, mode?: string,
 *   phase?: string, held?: number, queued?: number, attempt?: number, returned?: number,
 *   at?: string, signature?: string, hidden?: Hidden[], dropped?: boolean, endpoint?: string}} Step
 * @typedef {Partial<Period> & {focus: number, size: number, steps: Step[], ended?: number,
 *   committed?: boolean, fault?: Fault}} Tree
 * @typedef {{node: number, kind: string, detail: string, consequence?: string, site?: string,
 *   place?: string, rule?: string, change?: string, waterfall?: Tree}} Fault
 * @typedef {Period & {slices: (Period & {steps: number, failed: number})[],
 *   gaps: (Period & {dropped: number})[]}} Activity
 */

/**
 * @type {{application?: string, started?: string, pid?: number, files: string[],
 *   publications: number, deliveries: number, estimated?: boolean, warnings: string[],
 *   findings: Finding[], nodes: FlowNode[], edges: Edge[], activity: Activity, slowest: Tree[],
 *   failed: Tree[], faults: Fault[], endpoints: Endpoint[]}}
 */
const flow = JSON.parse(byId("flow").textContent ?? "");

const events = flow.nodes.filter((node) => node.kind === "event");
const listeners = flow.nodes.filter((node) => node.kind === "listener");

for (const fault of flow.faults) {
  if (fault.waterfall) fault.waterfall.fault = fault;
}

const nodesByName = new Map(flow.nodes.map((node) => [`${node.kind} ${node.name}`, node]));

/**
 * Only an overloaded listener has its signature in its name.
 * @param {Step} step
 */
function nodeOf({ listener, signature = "", event }) {
  if (listener === undefined) return nodesByName.get(`event ${event}`);
  return nodesByName.get(`listener ${listener}`) ?? nodesByName.get(`listener ${listener}${signature}`);
}

/**
 * A hazard that a rule mends does not make a listener unsafe.
 * @param {FlowNode} node
 */
function verdictOf({ verdict = "", movableWith }) {
  return movableWith ? `movable with ${movableWith}` : verdict;
}

/** By node id, like `edgesOut`. */
const edgesIn = flow.nodes.map(() => /** @type {Edge[]} */ ([]));
const edgesOut = flow.nodes.map(() => /** @type {Edge[]} */ ([]));
for (const edge of flow.edges) {
  edgesIn[edge.to].push(edge);
  edgesOut[edge.from].push(edge);
}

/** @type {Map<string, number>} How many names would be shortened to each spelling. */
const claims = new Map();
for (const name of new Set(flow.nodes.map((node) => node.name))) {
  for (const spelling of new Set(spellings(name))) {
    claims.set(spelling, (claims.get(spelling) ?? 0) + 1);
  }
}

/**
 * A name without packages and outer classes, and without only packages. An overload's name has
 * a second class, in brackets.
 * @param {string} name
 */
function spellings(name) {
  const local = name.replace(/(?<=^|\()(?:[a-z_]\w*\.)+(?=\p{Lu})/gu, "");
  return [local.replace(/(?<=^|\()(?:\w+\$)+(?=\p{Lu})/gu, ""), local];
}

/**
 * The shortest spelling that no other name shares.
 * @param {string} name
 */
function shortName(name) {
  return spellings(name).find((spelling) => claims.get(spelling) === 1) ?? name;
}

/**
 * The way that most deliveries took, as a class for its colour. All that a rule moves counts as async.
 * @param {Tally} tally
 */
function mainWay(tally) {
  if (tally.count === 0) return tally.stored ? "async" : "never";
  const [way] = Object.entries(tally.ways).sort((a, b) => b[1] - a[1])[0] ?? ["sync"];
  return ["queued", "defer", "outbox", "durable"].includes(way) ? "async" : way;
}

/**
 * Marks a figure that rests on a thinned part of the trace.
 * @param {{estimated?: boolean}} source
 * @param {string} figure
 */
function marked(source, figure) {
  return source.estimated && figure && figure !== "0" ? `≈${figure}` : figure;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number | undefined} measure
 */
function sum(items, measure) {
  return items.reduce((total, item) => total + (measure(item) ?? 0), 0);
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number | undefined} measure
 */
function highest(items, measure) {
  return items.reduce((most, item) => Math.max(most, measure(item) ?? 0), 0);
}
