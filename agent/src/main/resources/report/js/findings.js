// The findings, a card for each kind.

function drawFindings() {
  const cards = flow.findings.map(findingCard).filter(Boolean);
  fill(byId("findings-view"), cards.length > 0 ? cards : [emptyNote("Nothing stands out.")]);
}

/** @param {Finding} finding */
function findingCard(finding) {
  const cases = finding.cases.filter(isMatchingCase);
  const isWaits = ["waits", "endpoints"].includes(finding.kind);
  /** @param {Case} found */
  const faults = (found) => faultRow(flow.faults[finding.cases.indexOf(found)]);
  /** @param {Case} found */
  const endpoints = (found) => endpointRow(flow.endpoints[finding.cases.indexOf(found)]);
  const row = { faults, endpoints, waits: waitRow, verdicts: verdictRow }[finding.kind] ?? caseRow;
  const rows = folded(cases, row === caseRow ? 2 : 5, row, (more) => el("li", more));
  return (
    cases.length > 0 &&
    el(
      `article.card.${finding.kind}`,
      el("h3", finding.title, !isWaits && el("span.count", formatNumber(cases.length))),
      finding.note && el("p.note", finding.note),
      el("ul", ...rows),
    )
  );
}

/** @param {Case} found */
function caseRow(found) {
  return el(
    "li",
    nameButton(flow.nodes[found.node]),
    el("p", withShortNames(found.text)),
    found.stack && el("details", el("summary", "Stack"), el("pre", found.stack.join("\n"))),
    adviceView(found),
  );
}

/** @param {Case} found */
function verdictRow(found) {
  const listener = flow.nodes[found.node];
  return el(
    "li",
    el("div", nameButton(listener), verdictBadge(listener)),
    el("div", el("p", found.text), adviceView(found)),
  );
}

/** @param {string} text */
function withShortNames(text) {
  return text.replace(/\S+/g, (word) => (word === "->" ? "→" : shortName(word)));
}

/** @param {Case} found */
function waitRow(found) {
  const listener = flow.nodes[found.node];
  const share = (listener.waited ?? 0) / highest(flow.nodes, (any) => any.waited);
  return el(
    "li",
    el("div", nameButton(listener), verdictBadge(listener), el("p", found.text)),
    el("div.amount", el("strong", marked(listener, formatTime(listener.waited))), meter(share)),
    adviceView(found),
  );
}

/** @param {Endpoint} endpoint */
function endpointRow(endpoint) {
  const time = (/** @type {number} */ nanos) => marked(endpoint, formatTime(nanos));
  /** @param {Endpoint["listeners"][number]} share */
  const listener = ({ node, waited }) =>
    el("div", el("span.time", time(waited)), nameButton(flow.nodes[node]));
  const count = marked(endpoint, formatCount(endpoint.publications, "publication"));
  return el(
    "li",
    el(
      "div",
      set(el("strong.endpoint", shortName(endpoint.endpoint)), { title: endpoint.endpoint }),
      el("p", `${count}, ${time(endpoint.waited / endpoint.publications)} on average`),
    ),
    el(
      "div.amount",
      el("strong", time(endpoint.waited)),
      meter(endpoint.waited / flow.endpoints[0].waited),
    ),
    el("div.shares", ...folded(endpoint.listeners, 3, listener, (more) => el("div", more))),
  );
}
