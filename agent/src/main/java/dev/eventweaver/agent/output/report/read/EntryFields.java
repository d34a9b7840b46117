package dev.eventweaver.agent.output.report.read;

import static dev.eventweaver.agent.output.report.read.ValueReader.MAX_TIME;

import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Reached;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.support.model.Phase;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields of all types of record, because {@code type} need not come first. */
final class EntryFields {
  /** So that the counts of the largest trace cannot overflow. */
  private static final long MAX_WEIGHT = 1L << 30;

  private final ValueReader value;
  private @Nullable String type, event, listener, site, name, className, context;
  private @Nullable Phase phase;
  private @Nullable String detail, note, condition, pinned, format, started, application, run;
  private @Nullable String origin, state, at, endpoint;
  private String signature = "", thread = "", outcome = "", mode = "";
  private long id, parent, root, start, held, queued, waited, attempt;
  private long dropped, thinned, pid;
  private long duration = -1, returned = MAX_TIME, weight = 1, version = 1, part = 1;
  private double sample = 1;
  private boolean async, continued, startup, lifecycle, last, before, dead;
  private List<String> cycle = List.of(), events = List.of(), filters = List.of();
  private List<String> stack = List.of();
  private List<Reached> hidden = List.of(), stored = List.of();
  private @Nullable CheckFields check;

  /** Reads the object at whose start the reader stands. */
  EntryFields(ValueReader value) throws IOException {
    this.value = value;
    for (String field; (field = value.nextField()) != null; ) {
      read(field);
    }
  }

  private void read(String field) throws IOException {
    switch (field) {
      case "type" -> type = value.text();
      case "id" -> id = value.number(1, Long.MAX_VALUE);
      case "parent" -> parent = value.number(0, Long.MAX_VALUE);
      case "root" -> root = value.number(0, Long.MAX_VALUE);
      case "event" -> event = value.name();
      case "listener" -> listener = value.name();
      case "thread" -> thread = value.remark();
      case "start" -> start = value.number(-MAX_TIME, MAX_TIME);
      case "duration" -> duration = value.amount();
      case "outcome" -> outcome = value.text();
      case "context" -> context = value.remark();
      case "signature" -> signature = value.name();
      default -> readRarer(field);
    }
  }

  /** Apart from the fields of every step, so that the compiler can inline those. */
  private void readRarer(String field) throws IOException {
    switch (field) {
      case "site" -> site = value.name();
      case "endpoint" -> endpoint = value.remark();
      case "weight" -> weight = value.number(1, MAX_WEIGHT);
      case "returned" -> returned = value.amount();
      case "error", "reason" -> detail = value.remark();
      case "mode" -> mode = value.text();
      case "held" -> held = Math.max(0, value.number(-MAX_TIME, MAX_TIME));
      case "queued" -> queued = Math.max(0, value.number(-MAX_TIME, MAX_TIME));
      case "waited" -> waited = value.amount();
      case "attempt" -> attempt = value.amount();
      case "origin" -> origin = value.remark();
      case "dead" -> dead = value.flag();
      case "phase" -> phase = Phase.named(value.remark());
      case "note" -> note = value.remark();
      case "cycle" -> cycle = value.list(value::name);
      case "startup" -> startup = value.flag();
      case "lifecycle" -> lifecycle = value.flag();
      case "hidden" -> hidden = value.list(this::reached);
      case "stored" -> stored = value.list(this::reached);
      case "state" -> state = value.remark();
      case "at" -> at = value.remark();
      case "stack" -> stack = value.list(value::remark);
      case "last" -> last = value.flag();
      case "before" -> before = value.flag();
      case "name" -> name = value.name();
      case "class" -> className = value.name();
      case "events" -> events = value.list(value::name);
      case "condition" -> condition = value.remark();
      case "async" -> async = value.flag();
      case "pinned" -> pinned = value.remark();
      case "dropped" -> dropped = value.amount();
      case "thinned" -> thinned = value.amount();
      case "continued" -> continued = value.flag();
      case "format" -> format = value.remark();
      case "version" -> version = value.number(1, Long.MAX_VALUE);
      case "started" -> started = value.remark();
      case "pid" -> pid = value.number(0, Long.MAX_VALUE);
      case "run" -> run = value.remark();
      case "application" -> application = value.remark();
      case "sample" -> sample = value.share();
      case "filters" -> filters = value.list(value::name);
      case "part" -> part = value.number(1, Long.MAX_VALUE);
      default -> check().read(field);
    }
  }

  private CheckFields check() {
    if (check == null) {
      check = new CheckFields(value);
    }
    return check;
  }

  private Reached reached() throws IOException {
    // Only durable= stored a delivery before the trace named the mode.
    String who = "", overload = "", storedBy = "durable";
    long nanos = 0;
    boolean object = value.isObject();
    for (String field; object && (field = value.nextField()) != null; ) {
      switch (field) {
        case "listener" -> who = value.name();
        case "signature" -> overload = value.name();
        case "duration" -> nanos = value.amount();
        case "mode" -> storedBy = value.text();
        default -> value.skip();
      }
    }
    return new Reached(who, overload, nanos, mode(storedBy));
  }

  /** Null if the record lacks what its type needs, or has a bad value. */
  @Nullable Entry toEntry() {
    if (type == null) {
      return null;
    }
    Entry entry =
        switch (type) {
          case "publish" -> step(null, event, null);
          case "delivery" -> listener == null ? null : step(listener, event, null);
          case "running" ->
              step(
                  listener,
                  Objects.requireNonNullElse(event, Step.UNKNOWN_EVENT),
                  new Entry.Running(state, at, stack, last, before));
          case "listener" ->
              name == null
                  ? null
                  : new Entry.Listener(
                      name, signature, className, events, condition, phase, async, pinned);
          case "check" -> listener == null ? null : check().toEntry(listener, signature, pinned);
          case "header" ->
              new Entry.Header(
                  format, version, started, pid, run, application, sample, filters, part);
          case "gap" ->
              new Entry.Gap(start, Math.max(0, duration), dropped, Math.min(dropped, thinned));
          case "end" -> new Entry.End(continued);
          default -> new Entry.Unknown();
        };
    return value.isSpoiled() && version <= Trace.VERSION && !(entry instanceof Entry.Unknown)
        ? null
        : entry;
  }

  private @Nullable Step step(
      @Nullable String deliveredTo, @Nullable String published, Entry.@Nullable Running running) {
    if (id == 0 || published == null) {
      return null;
    }
    long defaultRoot = deliveredTo == null || parent == 0 ? id : parent;
    long nanos = Math.max(0, duration);
    return new Step(
        id,
        parent,
        root == 0 ? defaultRoot : root,
        published,
        deliveredTo,
        signature,
        thread,
        context,
        duration >= 0,
        start,
        nanos,
        Math.min(nanos, returned),
        weight,
        running != null ? Outcome.RUNNING : outcome(),
        detail,
        phase,
        new Entry.Turn(mode(mode), held, queued, waited, attempt, origin, dead),
        new Entry.Publishing(endpoint, site, note, cycle, startup, lifecycle, hidden, stored),
        running);
  }

  private Outcome outcome() {
    return switch (outcome) {
      case "ok" -> Outcome.OK;
      case "failed" -> Outcome.FAILED;
      case "skipped" -> Outcome.SKIPPED;
      default -> Outcome.UNSTATED;
    };
  }

  private static Mode mode(String word) {
    return switch (word) {
      case "", "sync" -> Mode.SYNC;
      case "queued" -> Mode.QUEUED;
      case "defer" -> Mode.DEFER;
      case "outbox" -> Mode.OUTBOX;
      case "durable" -> Mode.DURABLE;
      default -> Mode.ASYNC;
    };
  }
}
