// Numbers and clauses as people read them.

/**
 * A clause with a capital and a full stop. One that starts with a name keeps its spelling.
 * @param {string} clause
 */
function sentence(clause) {
  return clause.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/\.?$/, ".");
}

/** @param {number} number */
function formatNumber(number) {
  return number.toLocaleString("en-US");
}

/**
 * @param {number} count
 * @param {string} one
 */
function formatCount(count, one, many = one + "s") {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

/**
 * For narrow places: 999 and then 1K.
 * @param {number} number
 */
function formatBrief(number) {
  return number.toLocaleString("en-US", { notation: "compact" });
}

/**
 * Cuts off after tenths, as the findings' own sentences do.
 * @param {number | undefined} nanos
 */
function formatTime(nanos) {
  /** @type {[number, string][]} */
  const units = [
    [3600e9, "h"],
    [600e9, "min"],
    [1e9, "s"],
    [1e6, "ms"],
    [1e3, "µs"],
  ];
  if (nanos === undefined) return "";
  const [from, unit] = units.find(([from]) => nanos >= from) ?? [];
  if (!from) return `${Math.round(nanos)} ns`;
  const size = unit === "min" ? 60e9 : from;
  return `${(Math.floor((10 * nanos) / size) / 10).toFixed(1)} ${unit}`;
}
