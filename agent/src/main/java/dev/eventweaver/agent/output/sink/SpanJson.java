package dev.eventweaver.agent.output.sink;

import static dev.eventweaver.agent.output.sink.JsonBuffer.utf8;

import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Origin;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Encodes spans as the trace file's {@code publish}, {@code delivery} and {@code running} records.
 * One thread's.
 */
public final class SpanJson {
  private static final byte[] PUBLISH = utf8("{\"type\":\"publish\",\"id\":");
  private static final byte[] DELIVERY = utf8("{\"type\":\"delivery\",\"id\":");
  private static final byte[] RUNNING = utf8("{\"type\":\"running\",\"id\":");
  private static final byte[] PARENT = utf8(",\"parent\":");
  private static final byte[] ROOT = utf8(",\"root\":");
  private static final byte[] THREAD = utf8(",\"thread\":");
  private static final byte[] START = utf8(",\"start\":");
  private static final byte[] DURATION = utf8(",\"duration\":");
  private static final byte[] OK = utf8(",\"outcome\":\"ok\"");
  private static final byte[] FAILED = utf8(",\"outcome\":\"failed\"");
  private static final byte[] SKIPPED = utf8(",\"outcome\":\"skipped\"");
  private static final byte[] MODE = utf8(",\"mode\":");
  private static final byte[] QUEUED = utf8(",\"queued\":");
  private static final byte[] HELD = utf8(",\"held\":");
  private static final byte[] WEIGHT = utf8(",\"weight\":");
  private static final byte[] WAITED = utf8(",\"waited\":");
  private static final byte[] CONTEXT = utf8(",\"context\":");
  private static final byte[] ENDPOINT = utf8(",\"endpoint\":");

  private final long origin;
  private final EncodedFields subjects = new EncodedFields();
  private final JsonBuffer scratch = new JsonBuffer();

  /** Each {@code start} counts from the origin, a value of {@code System.nanoTime}. */
  public SpanJson(long origin) {
    this.origin = origin;
  }

  /** One JSON object, without a line break, for a span that this sink saw. */
  public String encode(Span span, Sink viewer) {
    scratch.truncate(0);
    write(span, viewer, scratch);
    scratch.truncate(scratch.size() - 1);
    return scratch.toString();
  }

  /** The lines of a delivery that is running, and of its publication if that is too. */
  public List<String> encode(RunningDelivery inProgress, Sink viewer) {
    scratch.truncate(0);
    write(inProgress, false, viewer, scratch);
    return scratch.toString().lines().toList();
  }

  /** Appends the span's line. */
  public void write(Span span, Sink viewer, JsonBuffer out) {
    identity(span, viewer, out.raw(span.listener() == null ? PUBLISH : DELIVERY));
    switch (span.outcome()) {
      case OK -> out.raw(OK);
      case FAILED -> out.raw(FAILED).field("error", span.detail());
      case SKIPPED -> out.raw(SKIPPED).field("reason", span.detail());
    }
    circumstances(span, viewer, out);
    out.end();
  }

  /**
   * Appends the lines of a running delivery.
   *
   * @param last whether the trace ends here
   */
  public void write(RunningDelivery inProgress, boolean last, Sink viewer, JsonBuffer out) {
    running(inProgress.delivery(), last, viewer, out);
    if (inProgress.atLeast()) {
      out.literal("before", true);
    }
    Thread.State state = inProgress.state();
    if (state != null) {
      out.field("state", state.name())
          .field("at", inProgress.at())
          .list("stack", inProgress.stack());
    }
    out.end();
    Span publication = inProgress.publication();
    if (publication != null) {
      running(publication, last, viewer, out);
      out.end();
    }
  }

  private void running(Span span, boolean last, Sink viewer, JsonBuffer out) {
    identity(span, viewer, out.raw(RUNNING));
    circumstances(span, viewer, out);
    if (last) {
      out.literal("last", true);
    }
  }

  private void identity(Span span, Sink viewer, JsonBuffer out) {
    out.number(span.id());
    long parent = span.parentId(viewer);
    if (parent != 0) {
      out.raw(PARENT).number(parent);
    }
    if (span.depth() > 0) {
      out.raw(ROOT).number(span.rootId());
    }
    subjects.write(span.event(), span.listener(), out);
    out.raw(THREAD).string(span.thread());
    out.raw(START).number(span.startNanos() - origin).raw(DURATION).number(span.durationNanos());
  }

  private static void circumstances(Span span, Sink viewer, JsonBuffer out) {
    Span.Mode mode = span.mode();
    if (mode != Span.Mode.SYNC) {
      out.raw(MODE).string(TraceTerms.of(mode));
    }
    if (mode == Span.Mode.DEFERRED || span.heldNanos() > 0) {
      out.raw(HELD).number(span.heldNanos());
    }
    if (mode.isByRule()) {
      out.raw(QUEUED).number(span.queuedNanos()).raw(WAITED).number(span.waitedNanos());
    }
    String context = span.context();
    if (context != null) {
      out.raw(CONTEXT).string(context);
    }
    out.field("phase", Phase.nameOf(span.phase())).field("site", span.site());
    String endpoint = span.endpoint();
    if (endpoint != null && span.listener() == null) {
      out.raw(ENDPOINT).string(endpoint);
    }
    int weight = span.weight(viewer);
    if (weight > 1) {
      out.raw(WEIGHT).number(weight);
    }
    if (span.hasExtras()) {
      extras(span, viewer, out);
    }
  }

  private static void extras(Span span, Sink viewer, JsonBuffer out) {
    out.field("note", span.note());
    if (!span.cycle().isEmpty()) {
      out.list("cycle", span.cycle());
    }
    span.marks().forEach(mark -> out.literal(mark.name().toLowerCase(Locale.ROOT), true));
    if (span.returnedNanos() >= 0) {
      out.literal("returned", span.returnedNanos());
    }
    List<Span.Hidden> hidden = span.hidden(viewer);
    if (!hidden.isEmpty()) {
      out.list("hidden", hidden.stream().map(SpanJson::fields).toList());
    }
    if (!span.stored().isEmpty()) {
      out.list("stored", span.stored().stream().map(SpanJson::fields).toList());
    }
    Redelivery redelivery = span.redelivery();
    if (redelivery != null) {
      Origin origin = span.origin();
      out.literal("row", redelivery.row())
          .literal("attempt", redelivery.attempt())
          .field("origin", origin == null ? null : origin.publication());
    }
  }

  private static Map<String, Object> fields(Span.Hidden hidden) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("listener", hidden.listener());
    fields.put("duration", hidden.nanos());
    return fields;
  }

  private static Map<String, Object> fields(Span.Stored stored) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("listener", stored.listener().name());
    if (!stored.listener().signature().isEmpty()) {
      fields.put("signature", stored.listener().signature());
    }
    fields.put("mode", TraceTerms.of(stored.mode()));
    fields.put("row", stored.row() == 0 ? null : stored.row());
    return fields;
  }
}
