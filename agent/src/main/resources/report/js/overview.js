// The top of the page: which run this is, its totals, when it was busy, and what the trace lacks.

function drawOverview() {
  const application = flow.application ?? flow.files[flow.files.length - 1];
  document.title = `Event flow of ${application}`;
  const failed = sum(listeners, (listener) => listener.failed);
  fill(byId("overview"), [
    el("div.identity", el("h1", `Event flow of ${application}`), el("p", describeRun())),
    el(
      "div.totals",
      total(flow.publications, "publication", "publications", flow),
      total(flow.deliveries, "delivery", "deliveries", flow),
      total(listeners.length, "listener", "listeners", {}),
      total(failed, "failure", "failures", flow, failed > 0 ? "bad" : ""),
      flow.faults.length > 0 && total(flow.faults.length, "fault", "faults", {}, "bad"),
    ),
    flow.activity.duration > 0 && activityStrip(flow.activity),
    ...flow.warnings.map((warning) => el("p.warning", warning)),
  ]);
}

function describeRun() {
  const started = new Date(flow.started ?? NaN);
  return [
    !Number.isNaN(started.getTime()) &&
      started.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" }),
    flow.pid && `process ${flow.pid}`,
    flow.files[flow.files.length - 1] +
      (flow.files.length > 1 ? ` in ${flow.files.length} parts` : ""),
  ]
    .filter(Boolean)
    .join(" · ");
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} many
 * @param {{estimated?: boolean}} source
 */
function total(count, one, many, source, tone = "") {
  const figure = marked(source, formatNumber(count));
  return el("div", el(`strong.${tone}`, figure), " ", count === 1 ? one : many);
}

/** @param {Activity} activity */
function activityStrip(activity) {
  const busiest = highest(activity.slices, (slice) => slice.steps);
  /**
   * @param {string} selector
   * @param {Period} period
   * @param {string} what
   */
  function mark(selector, period, what) {
    const since = Math.max(0, period.start - activity.start);
    const bar = set(el(selector), { title: `At ${formatTime(since)}: ${what}` });
    return place(bar, since / activity.duration, period.duration / activity.duration);
  }
  const slices = activity.slices.map((slice) => {
    const what =
      formatCount(slice.steps, "record") +
      (slice.failed ? `, ${formatNumber(slice.failed)} failed` : "");
    const bar = mark(slice.failed ? "span.slice.failed" : "span.slice", slice, what);
    bar.style.height = `${10 + (90 * slice.steps) / busiest}%`;
    return bar;
  });
  const gaps = activity.gaps.map((gap) =>
    mark("span.gap", gap, `${formatCount(gap.dropped, "record")} dropped`),
  );
  const caption = "Activity" + (gaps.length > 0 ? ", with gaps hatched" : "");
  return el(
    "figure",
    set(el("div.strip", ...slices, ...gaps), { role: "img", "aria-label": caption }),
    el("figcaption", el("span", caption), el("span", formatTime(activity.duration))),
  );
}
