// Draws one causal tree as a waterfall: a row for each step, under its cause.

/** Deeper steps are indented no further, so that a cycle stays readable. */
const MAX_INDENT = 8;

/** @param {Tree} tree */
function chartView(tree) {
  const timed = tree.duration !== undefined;
  const start = tree.start ?? 0;
  const ending = endingOf(tree);
  const duration = Math.max(tree.duration ?? 0, ending ? ending.start - start : 0);
  const rows = inCausalOrder(tree.steps);
  const first = rows[0].step;
  const threads = new Set(tree.steps.map((step) => step.thread));
  const ended = tree.steps.every((step) => step.outcome !== "running");
  const facts = [
    first.endpoint,
    first.site && `published at ${shortName(first.site)}`,
    timed && `${formatTime(duration)} ${ended ? "from start to finish" : "so far"}`,
    formatCount(threads.size, "thread"),
    tree.size > rows.length &&
      `${formatNumber(rows.length)} of ${formatNumber(tree.size)} steps shown`,
  ];
  const whole = { start, duration: duration || 1 };
  const views = rows.map((row) => {
    const faulty = tree.fault !== undefined && row.step.id === tree.focus && row.cause;
    const view = stepView(row, whole, faulty && ending && againstEnding(row.step, ending));
    view.classList.toggle("faulty", Boolean(faulty));
    return view;
  });
  if (ending) drawEnding(ending, whole, views);
  return [
    el("h3", shortName(first.event)),
    tree.fault && el("p.fault", faultBadge(tree.fault), " ", sentence(tree.fault.detail)),
    el("p.facts", facts.filter(Boolean).join(" · ")),
    el(
      "div.step.axis",
      el("span", "Step"),
      el("span", "Thread"),
      el("span.track", ...(timed ? ticks(whole.duration) : [])),
      el("span.time", "Took"),
    ),
    ...views,
  ];
}

/**
 * The end of the transaction in which a fault's event was published.
 * @typedef {Period & {name: string, thread: string, after: number}} Ending
 * @param {Tree} tree
 * @returns {Ending | undefined}
 */
function endingOf({ steps: [{ start, thread }], ended, committed }) {
  if (start === undefined || ended === undefined) return undefined;
  const name = committed === undefined ? "transaction's end" : committed ? "commit" : "rollback";
  return { name, thread, start: start + ended, duration: 0, after: ended };
}

/**
 * Adds a row for it, and a line through all rows.
 * @param {Ending} ending
 * @param {Period} whole
 * @param {HTMLElement[]} views
 */
function drawEnding(ending, whole, views) {
  const view = el(
    "div.step.ending",
    el("span.label", ending.name),
    set(el("span.thread", el("bdi", ending.thread)), { title: ending.thread }),
    el("span.track"),
    el("span.time"),
    el("span.remark", `${formatTime(ending.after)} after the event was published`),
  );
  views.push(view);
  for (const row of views) {
    const line = place(el("span.ending-line"), (ending.start - whole.start) / whole.duration, 0);
    row.querySelector(".track")?.append(line);
  }
}

/**
 * @param {Step} step
 * @param {Ending} ending
 */
function againstEnding(step, ending) {
  if (step.start === undefined || step.outcome === "skipped") return undefined;
  const lead = ending.start - step.start;
  return `began ${formatTime(Math.abs(lead))} ${lead > 0 ? "before" : "after"} the ${ending.name}`;
}

/**
 * @typedef {{step: Step, cause?: Step, depth: number}} Row
 * @param {Step[]} steps
 */
function inCausalOrder(steps) {
  /** @type {Map<Step, Row>} */
  const rows = new Map();
  /** @param {Row} row */
  function visit(row) {
    if (rows.has(row.step)) return;
    rows.set(row.step, row);
    for (const step of steps.filter((any) => any.parent === row.step.id)) {
      visit({ step, cause: row.step, depth: row.depth + 1 });
    }
  }
  // Causes have lower ids, so a step is unvisited here only if its cause is missing.
  steps.forEach((step) => visit({ step, depth: 0 }));
  return [...rows.values()];
}

/**
 * Marks at round times.
 * @param {number} duration
 */
function ticks(duration) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, duration / 5)));
  const gap = power * ([1, 2, 5].find((factor) => duration / (factor * power) <= 5) ?? 10);
  const marks = [];
  for (let at = 0; at < 0.9 * duration; at += gap) {
    marks.push(
      place(el("span.tick", at === 0 ? "0" : formatTime(at).replace(".0", "")), at / duration, 0),
    );
  }
  return marks;
}

/**
 * @param {Row} row
 * @param {Period} whole
 * @param {string | false} [note] comes before the step's own remarks
 */
function stepView({ step, cause, depth }, whole, note) {
  const node = nodeOf(step);
  const name = shortName(stepName(step));
  const label = node ? button(".label", () => showDetails(node), name) : el("span.label", name);
  set(label, { title: stepName(step) });
  const view = el(
    `div.step.${stepWay(step)}`,
    label,
    set(
      el(
        cause?.thread === step.thread ? "span.thread.same" : "span.thread",
        el("bdi", step.thread),
      ),
      {
        title: step.thread,
      },
    ),
    el("span.track", ...stepBars(step, cause, whole)),
    el("span.time", stepTime(step)),
    stepRemark(step, note),
  );
  view.classList.toggle("failed", step.outcome === "failed");
  view.style.setProperty("--depth", String(Math.min(depth, MAX_INDENT)));
  return view;
}

/** @param {Step} step */
function stepName(step) {
  return nodeOf(step)?.name ?? step.listener ?? step.event;
}

/** @param {Step} step */
function stepTime(step) {
  if (step.outcome === "skipped") return step.dropped ? "dropped" : "skipped";
  return (step.outcome === "running" ? "≥" : "") + formatTime(step.duration);
}

/** @param {Step} step */
function stepWay(step) {
  if (step.listener === undefined) return "publication";
  if (step.outcome === "skipped") return "never";
  if (step.phase && ["sync", "async"].includes(step.mode ?? "")) return "transactional";
  return step.mode === "sync" ? "sync" : "async";
}

/**
 * The step's bar, after a thin line for the time between its publication and its turn, on which
 * lies the time that it was held for a transaction.
 * @param {Step} step
 * @param {Step | undefined} cause
 * @param {Period} whole
 */
function stepBars(step, cause, whole) {
  const { start, held = 0, queued = 0 } = step;
  if (start === undefined) return [];
  /** @type {(selector: string, from: number, to: number) => HTMLElement} */
  function bar(selector, from, to) {
    // A hold begins before the chart does if its publication is not in the trace.
    const [left, right] = [from, to].map((at) => Math.max(0, at - whole.start) / whole.duration);
    return place(el(selector), left, right - left);
  }
  const deferred = ["async", "transactional"].includes(stepWay(step));
  const delay = deferred ? Math.max(0, start - (cause?.start ?? start)) : 0;
  return [
    delay > 0 &&
      set(bar("span.delay", start - delay, start), {
        title: `Began ${formatTime(delay)} after its publication`,
      }),
    held > 0 &&
      set(bar("span.hold", start - queued - held, start - queued), {
        title: `Held for ${formatTime(held)}`,
      }),
    step.outcome !== "skipped" && bar("span.bar", start, start + (step.duration ?? 0)),
  ];
}

/**
 * @param {Step} step
 * @param {string | false} [note]
 */
function stepRemark(step, note) {
  const held = formatTime(step.held);
  const remarks = [
    note,
    step.phase,
    step.mode !== "sync" && step.mode,
    step.attempt && step.attempt > 1 && `attempt ${formatNumber(step.attempt)}`,
    step.held && (step.dropped ? `held for ${held}, then dropped` : `${held} for the commit`),
    step.queued && `${formatTime(step.queued)} for a worker`,
    step.returned && `returned a future after ${formatTime(step.returned)}`,
    step.outcome === "running" && "not ended" + (step.at ? `, at ${step.at}` : ""),
    ...(step.hidden ?? []).map((hidden) => `${formatTime(hidden.duration)} in ${hidden.listener}`),
    step.outcome === "failed" ? `failed: ${step.detail ?? "no cause was recorded"}` : step.detail,
  ].filter(Boolean);
  return remarks.length > 0 && el("span.remark", remarks.join(" · "));
}
