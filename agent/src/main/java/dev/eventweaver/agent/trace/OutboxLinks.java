package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Traces deliveries through the outbox. It remembers the latest publications whose deliveries were
 * stored, so that a redelivery in this JVM joins its tree. Any other one starts a tree of its own,
 * and names its {@link Origin}.
 */
public final class OutboxLinks {
  private static final int REMEMBERED = 4096;

  final String run =
      HexFormat.of()
          .toHexDigits(ThreadLocalRandom.current().nextLong() ^ System.currentTimeMillis() << 20);

  private final Map<Long, Span> recent = new LinkedHashMap<>();
  private final Tracer tracer;

  OutboxLinks(Tracer tracer) {
    this.tracer = tracer;
  }

  /** What a stored delivery needs in order to be linked to this open publication. */
  public String describe(Span publication) {
    int sinks = publication.keeping(publication.seen);
    String traceparent = null;
    for (int rest = sinks; rest != 0 && traceparent == null; rest &= rest - 1) {
      traceparent =
          publication.activeSinks.guardedSinks[Integer.numberOfTrailingZeros(rest)].traceparent(
              publication);
    }
    if (publication.id != 0) {
      remember(publication);
    }
    return new Origin(run, publication.id, publication.depth, traceparent).text();
  }

  /** Notes, on the publishing thread, that an expected delivery went into the outbox instead. */
  public void stored(Span publication, ListenerInfo listener, Span.Mode mode, long row) {
    if (publication.id != 0 && publication.runner == Thread.currentThread()) {
      publication.ownExtras().store(new Span.Stored(listener, mode, row));
    }
  }

  /** Starts an attempt at a stored delivery on the calling thread, for {@link Tracer#end}. */
  public Span redeliver(String event, ListenerInfo listener, Redelivery how) {
    Origin origin = Origin.parse(how.origin());
    Span publication = find(origin);
    Span span;
    if (publication != null) {
      span = tracer.delivery(publication, listener, listener.phase());
    } else {
      span =
          new Span(
              tracer.sinks().activeSinks, event, listener, origin == null ? 0 : origin.depth());
      span.threadId = Tracer.idOf(Thread.currentThread());
      span.start = System.nanoTime();
      span.phase = listener.phase();
      span.activeSinks.admit(span);
      // Its publication is in no trace, so no sink need have seen that.
      span.parentSeen = span.sampled;
    }
    span.mode = how.mode();
    span.queued = how.queuedNanos();
    span.ownExtras().redelivery = how;
    span.extras.origin = origin == null || origin.id() == 0 ? null : origin;
    return tracer.start(span, listener);
  }

  private synchronized void remember(Span publication) {
    recent.put(publication.id, publication);
    if (recent.size() > REMEMBERED) {
      recent.remove(recent.keySet().iterator().next());
    }
  }

  private synchronized @Nullable Span find(@Nullable Origin origin) {
    return origin != null && origin.run().equals(run) ? recent.get(origin.id()) : null;
  }

  /** A span holds on to its sinks, with their buffers. */
  synchronized void forget() {
    recent.clear();
  }
}
