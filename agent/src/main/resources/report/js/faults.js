// What a check found wrong with a listener as it is written.

/** @param {Fault} fault */
function faultRow(fault) {
  const { waterfall, site, place } = fault;
  const places = [site && `Published at ${site}`, place && `Listener at ${place}`];
  return el(
    "li",
    el(
      "div",
      el("div", nameButton(flow.nodes[fault.node]), faultBadge(fault)),
      ...places.map((text) => text && el("p.place", text)),
      waterfall
        ? button(".link", () => showWaterfall(waterfall), "Show its waterfall")
        : el("p.place", "No publication that shows it is in the trace."),
    ),
    faultAccount(fault),
  );
}

/** @param {Fault} fault */
function faultBadge(fault) {
  return set(el("span.verdict.fault", fault.kind), { title: fault.detail });
}

/**
 * What was seen, what it leads to, and the two remedies.
 * @param {Fault} fault
 */
function faultAccount({ detail, consequence, rule, change }) {
  return el(
    "div.account",
    el("p", el("strong", sentence(detail)), consequence && ` ${sentence(consequence)}`),
    rule && ruleView(rule, "Mend it now"),
    change && el("p", el("span.lead", "For good"), " ", sentence(change)),
  );
}

/** @param {FlowNode} node */
function faultsOf(node) {
  return flow.faults.filter((fault) => fault.node === node.id);
}
