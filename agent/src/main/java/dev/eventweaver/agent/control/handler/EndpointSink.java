package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.handler.EndpointRow.Part;
import dev.eventweaver.agent.control.handler.EndpointRow.Share;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.EndpointCall;
import dev.eventweaver.agent.trace.Endpoints;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The sink behind {@code top --by endpoint}: charges the time that a thread spends in listeners to
 * the endpoint that it serves. A listener is charged without those that ran inside it, so shares
 * add up.
 */
final class EndpointSink implements Sink, Endpoints.Observer {
  private static final int MAX_ROWS = 1_000;

  private final Map<String, EndpointRow> rows = new ConcurrentHashMap<>();
  private final PerThread<Tally> tallies = new PerThread<>();
  private final Endpoints endpoints;
  private final boolean filtered;
  private final long since = System.nanoTime();

  /**
   * One thread's unbroken work for one row. It is added at its end, so a table has whole requests.
   */
  private static final class Tally {
    final @Nullable EndpointCall call;
    final Map<String, Share> shares = new HashMap<>();

    /** False in a delivery that has left its publisher. */
    final boolean awaited;

    // The sums of the shares.
    long waited;
    long connection;

    Tally(@Nullable EndpointCall call, boolean awaited) {
      this.call = call;
      this.awaited = awaited;
    }

    long connectionAt(long now) {
      return call == null ? 0 : call.connectionNanos(now);
    }
  }

  /** An open span, with the figures of its tally as it began. */
  private record Step(Tally tally, @Nullable Tally outer, long waited, long uncharged) {}

  EndpointSink(Endpoints endpoints, boolean filtered) {
    this.endpoints = endpoints;
    this.filtered = filtered;
  }

  @Override
  public void begin(RunningView unused) {
    endpoints.observe(this);
  }

  @Override
  public void stop() {
    endpoints.forget(this);
  }

  @Override
  public boolean wantsSites() {
    return true;
  }

  @Override
  public Runnable began(EndpointCall call) {
    Tally tally = new Tally(call, true);
    Tally outer = tallies.swap(tally);
    long start = System.nanoTime();
    return () -> {
      long end = System.nanoTime();
      tallies.swap(outer);
      String name = call.name();
      if (name != null) {
        row(name)
            .add(
                call.isContinuation() ? Part.CONTINUATION : Part.CALL,
                end - start,
                tally.connectionAt(end),
                tally.shares.values());
      }
    };
  }

  @Override
  public Object open(Span span) {
    Tally outer = tallies.get();
    boolean joins =
        outer != null
            && span.mode() == Span.Mode.SYNC
            && (outer.call == null || outer.call.name() != null);
    Tally tally = outer != null && joins ? outer : new Tally(null, isAwaited(span));
    tallies.swap(tally);
    return new Step(
        tally, outer, tally.waited, tally.connectionAt(span.startNanos()) - tally.connection);
  }

  private static boolean isAwaited(Span span) {
    for (Span cause = span; cause != null; cause = cause.parent()) {
      if (cause.mode() != Span.Mode.SYNC) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void leave(Span delivery) {
    finish(delivery);
  }

  @Override
  public void close(Span span) {
    if (span.returnedNanos() < 0) {
      finish(span);
    }
    ListenerInfo listener = span.listener();
    // A full queue holds up the publisher. Inside another listener, that one is charged for it.
    if (listener != null && span.mode().isByRule() && span.depth() == 0 && span.waitedNanos() > 0) {
      row(rowName(span))
          .add(Part.REST, 0, 0, List.of(new Share(listener.name(), span.waitedNanos(), 0)));
    }
  }

  private void finish(Span span) {
    if (!(span.state(this) instanceof Step step)) {
      return;
    }
    tallies.swap(step.outer);
    Tally tally = step.tally;
    if (!tally.awaited) {
      return;
    }
    ListenerInfo listener = span.listener();
    boolean skipped = span.outcome() == Span.Outcome.SKIPPED;
    long nanos = span.waitedNanos();
    if (listener != null && !skipped) {
      long own = nanos - (tally.waited - step.waited);
      long connection =
          tally.connectionAt(span.startNanos() + nanos) - tally.connection - step.uncharged;
      tally.shares.merge(listener.name(), new Share(listener.name(), own, connection), Share::plus);
      tally.waited += own;
      tally.connection += connection;
    }
    if (tally != step.outer && !skipped) {
      row(rowName(span))
          .add(
              listener == null && span.endpoint() == null ? Part.SITE : Part.REST,
              nanos,
              0,
              tally.shares.values());
    }
  }

  private static String rowName(Span span) {
    Span publication = span.listener() == null ? span : span.parent();
    String name =
        span.endpoint() != null || publication == null ? span.endpoint() : publication.site();
    return name != null ? name : span.event() + " (site unknown)";
  }

  private EndpointRow row(String name) {
    EndpointRow known = rows.get(name);
    return known != null
        ? known
        : rows.computeIfAbsent(
            rows.size() < MAX_ROWS ? name : EndpointRow.OTHERS, EndpointRow::new);
  }

  /** Everything since the start; first the endpoints that waited longest for listeners. */
  Message table() {
    boolean poolKnown = rows.values().stream().anyMatch(EndpointRow::heldConnection);
    List<Message> table =
        rows.values().stream()
            .map(row -> row.describe(poolKnown))
            .filter(row -> !filtered || !row.messages("listeners").isEmpty())
            .sorted(
                Comparator.<Message>comparingLong(row -> -row.number("waited"))
                    .thenComparingLong(row -> -row.number("total"))
                    .thenComparing(row -> row.text("endpoint")))
            .toList();
    return new Message().with("elapsed", System.nanoTime() - since).with("endpoints", table);
  }
}
