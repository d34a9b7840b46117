// The sortable table of listeners.

/**
 * @typedef {{title: string, value: (listener: FlowNode) => string | number,
 *   cell: (listener: FlowNode) => Child[], isText?: boolean}} Column
 */

const longestWait = highest(listeners, (listener) => listener.waited);

/** @type {Column[]} */
const columns = [
  textColumn(
    "Listener",
    (listener) => shortName(listener.name),
    (listener) => [nameButton(listener)],
  ),
  {
    ...timeColumn("Waited for", "waited"),
    cell: (listener) =>
      listener.waited
        ? [marked(listener, formatTime(listener.waited)), meter(listener.waited / longestWait)]
        : [],
  },
  ...ifAnyHas(
    "verdict",
    textColumn(
      "Check",
      verdictOf,
      (listener) => [verdictBadge(listener), ...faultsOf(listener).map(faultBadge)],
    ),
  ),
  textColumn("Hears", heardNames, (listener) => [
    set(el("span.hears", heardNames(listener)), { title: heardNames(listener) }),
  ]),
  textColumn("Runs as", mainWay, wayTags),
  countColumn("Runs", "count", ""),
  countColumn("Failed", "failed", "bad"),
  countColumn("Skipped", "skipped", "caution"),
  timeColumn("Median", "median"),
  timeColumn("p99", "p99"),
  timeColumn("Slowest", "max"),
  timeColumn("Total", "total"),
  timeColumn("Own", "own"),
  ...ifAnyHas("held", waitColumn("For commit", "held")),
  ...ifAnyHas("queued", waitColumn("For worker", "queued")),
];

let sortColumn = columns[1];
let ascending = false;

/**
 * @param {keyof FlowNode} field
 * @param {Column} column
 */
function ifAnyHas(field, column) {
  return listeners.some((listener) => listener[field]) ? [column] : [];
}

/**
 * @param {string} title
 * @param {Column["value"]} value
 * @param {Column["cell"]} cell
 */
function textColumn(title, value, cell) {
  return { title, value, cell, isText: true };
}

/**
 * @param {string} title
 * @param {"count" | "failed" | "skipped"} field
 * @param {string} tone
 * @returns {Column}
 */
function countColumn(title, field, tone) {
  return {
    title,
    value: (listener) => listener[field],
    cell: (listener) => [
      el(
        `span.${listener[field] ? tone : "zero"}`,
        marked(listener, formatNumber(listener[field])),
      ),
    ],
  };
}

/**
 * @param {string} title
 * @param {"median" | "p99" | "max" | "total" | "own" | "waited"} field
 * @returns {Column}
 */
function timeColumn(title, field) {
  return {
    title,
    value: (listener) => listener[field] ?? -1,
    cell: (listener) => [marked(listener, formatTime(listener[field]))],
  };
}

/**
 * @param {string} title
 * @param {"held" | "queued"} field
 * @returns {Column}
 */
function waitColumn(title, field) {
  return {
    title,
    value: (listener) => listener[field]?.median ?? -1,
    cell: (listener) => [marked(listener, formatTime(listener[field]?.median))],
  };
}

/** @param {FlowNode} listener */
function heardEvents(listener) {
  return edgesIn[listener.id].map((edge) => flow.nodes[edge.from]);
}

/** @param {FlowNode} listener */
function heardNames(listener) {
  return heardEvents(listener)
    .map((event) => shortName(event.name))
    .join(", ");
}

/** @param {FlowNode} listener */
function wayTags(listener) {
  const tags = Object.keys(listener.ways).map((way) => el(`span.tag.${way}`, way));
  if (tags.length > 0) return tags;
  return [listener.stored ? el("span.tag.durable", "stored") : el("span.tag.never", "never ran")];
}

/** The head is drawn once, so that a heading keeps the focus while it sorts. */
function startTable() {
  const headings = columns.map((column) => {
    const sort = () => {
      ascending = column === sortColumn ? !ascending : Boolean(column.isText);
      sortColumn = column;
      drawTable();
    };
    return set(el(column.isText ? "th.text" : "th", button("", sort, column.title)), {
      scope: "col",
    });
  });
  fill(byId("table-head"), [el("tr", ...headings)]);
}

function drawTable() {
  byId("table-head")
    .querySelectorAll("th")
    .forEach((heading, index) => {
      const order = ascending ? "ascending" : "descending";
      set(heading, { "aria-sort": columns[index] === sortColumn ? order : "none" });
    });
  const shown = listeners
    .filter((listener) => [listener, ...heardEvents(listener)].some(isMatch))
    .sort((a, b) => (ascending ? 1 : -1) * compare(sortColumn.value(a), sortColumn.value(b)));
  /** @param {FlowNode} listener */
  const row = (listener) =>
    el(
      "tr",
      ...columns.map((column) => el(column.isText ? "td.text" : "td", ...column.cell(listener))),
    );
  /** @param {HTMLElement} content */
  const wideRow = (content) => el("tr", set(el("td.text", content), { colspan: columns.length }));
  const rows = folded(shown, 300, row, wideRow);
  fill(
    byId("table-body"),
    rows.length > 0 ? rows : [wideRow(emptyNote("The trace has no listeners."))],
  );
}

const naturalOrder = new Intl.Collator("en", { numeric: true });

/**
 * @param {string | number} a
 * @param {string | number} b
 */
function compare(a, b) {
  return typeof a === "string" ? naturalOrder.compare(a, String(b)) : a - Number(b);
}
