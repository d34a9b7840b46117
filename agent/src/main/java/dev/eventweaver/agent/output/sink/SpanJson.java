package dev.eventweaver.agent.output.sink;

import static dev.eventweaver.agent.output.sink.JsonBuffer.utf8;

import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;

/** Encodes spans as the trace file's {@code publish} and {@code delivery} records. One thread's. */
public final class SpanJson {
  private static final byte[] PUBLISH = utf8("{\"type\":\"publish\",\"id\":");
  private static final byte[] DELIVERY = utf8("{\"type\":\"delivery\",\"id\":");
  private static final byte[] PARENT = utf8(",\"parent\":");
  private static final byte[] ROOT = utf8(",\"root\":");
  private static final byte[] EVENT = utf8(",\"event\":");
  private static final byte[] LISTENER = utf8(",\"listener\":");
  private static final byte[] THREAD = utf8(",\"thread\":");
  private static final byte[] START = utf8(",\"start\":");
  private static final byte[] DURATION = utf8(",\"duration\":");
  private static final byte[] OK = utf8(",\"outcome\":\"ok\"");
  private static final byte[] FAILED = utf8(",\"outcome\":\"failed\"");
  private static final byte[] SKIPPED = utf8(",\"outcome\":\"skipped\"");
  private static final byte[] ASYNC = utf8(",\"mode\":\"async\"");
  private static final byte[] QUEUED = utf8(",\"mode\":\"queued\",\"queued\":");
  private static final byte[] WAITED = utf8(",\"waited\":");
  private static final byte[] CONTEXT = utf8(",\"context\":");

  private final long origin;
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

  /** Appends the span's line. */
  public void write(Span span, Sink viewer, JsonBuffer out) {
    ListenerInfo listener = span.listener();
    out.raw(listener == null ? PUBLISH : DELIVERY).number(span.id());
    long parent = span.parentId(viewer);
    if (parent != 0) {
      out.raw(PARENT).number(parent);
    }
    if (span.depth() > 0) {
      out.raw(ROOT).number(span.rootId());
    }
    out.raw(EVENT).string(span.event());
    if (listener != null) {
      out.raw(LISTENER).string(listener.name());
    }
    out.raw(THREAD).string(span.thread());
    out.raw(START).number(span.startNanos() - origin).raw(DURATION).number(span.durationNanos());
    switch (span.outcome()) {
      case OK -> out.raw(OK);
      case FAILED -> out.raw(FAILED).field("error", span.detail());
      case SKIPPED -> out.raw(SKIPPED).field("reason", span.detail());
    }
    if (span.mode() == Span.Mode.ASYNC) {
      out.raw(ASYNC);
    } else if (span.mode() == Span.Mode.QUEUED) {
      out.raw(QUEUED).number(span.queuedNanos()).raw(WAITED).number(span.waitedNanos());
    }
    String context = span.context();
    if (context != null) {
      out.raw(CONTEXT).string(context);
    }
    out.field("phase", span.phase()).field("site", span.site()).field("note", span.note());
    if (!span.cycle().isEmpty()) {
      out.list("cycle", span.cycle());
    }
    out.end();
  }
}
