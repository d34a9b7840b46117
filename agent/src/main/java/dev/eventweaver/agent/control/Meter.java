package dev.eventweaver.agent.control;

import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.HdrHistogram.Histogram;

/** The sink behind {@code top}: counts and times each listener's deliveries. */
final class Meter implements Sink {
  /** A histogram takes up to 30 KB, and generated classes can bring names without end. */
  private static final int MAX_ROWS = 2_000;

  private static final String OTHERS = "(others)";

  private final Map<String, Tally> tallies = new ConcurrentHashMap<>();
  private final List<Glob> filters;
  private final long since;

  Meter(List<Glob> filters) {
    this.filters = filters;
    // Loads the histogram's classes here, and not on the application's thread.
    new Tally().times.recordValue(Integer.MAX_VALUE);
    since = System.nanoTime();
  }

  @Override
  public void close(Span span) {
    ListenerInfo listener = span.listener();
    if (listener != null) {
      tally(listener.name()).add(span);
    }
  }

  /** Everything since the start; first the listeners that publishers waited for longest. */
  Message read(Map<String, Long> queueDepths) {
    // A listener that is stuck has a queue, but no finished delivery.
    queueDepths.keySet().stream()
        .filter(name -> filters.isEmpty() || filters.stream().anyMatch(each -> each.matches(name)))
        .forEach(this::tally);
    List<Message> rows = new ArrayList<>();
    tallies.forEach((name, tally) -> rows.add(tally.row(name, queueDepths.getOrDefault(name, 0L))));
    rows.sort(
        Comparator.<Message>comparingLong(row -> -row.number("waited"))
            .thenComparingLong(row -> -row.number("total"))
            .thenComparing(row -> row.text("listener")));
    return new Message().with("elapsed", System.nanoTime() - since).with("listeners", rows);
  }

  private Tally tally(String name) {
    Tally known = tallies.get(name);
    return known != null
        ? known
        : tallies.computeIfAbsent(tallies.size() < MAX_ROWS ? name : OTHERS, unused -> new Tally());
  }

  /** One short lock is cheaper than an atomic update of each figure. Nothing waits under it. */
  private static final class Tally {
    final Histogram times = new Histogram(2);
    private Span.Mode mode = Span.Mode.QUEUED;
    private long failures;
    private long skipped;
    private long max;
    private long total;
    private long waited;

    synchronized void add(Span delivery) {
      if (delivery.outcome() == Span.Outcome.SKIPPED) {
        mode = times.getTotalCount() == 0 ? delivery.mode() : mode;
        skipped++;
        return;
      }
      long nanos = Math.max(0, delivery.durationNanos());
      times.recordValue(nanos);
      max = Math.max(max, nanos);
      total += nanos;
      waited += delivery.waitedNanos();
      failures += delivery.outcome() == Span.Outcome.FAILED ? 1 : 0;
      mode = delivery.mode();
    }

    synchronized Message row(String name, long queueDepth) {
      return new Message()
          .with("listener", name)
          .with("mode", mode == Span.Mode.SYNC ? "sync" : "async")
          .with("calls", times.getTotalCount())
          .with("failures", failures)
          .with("skipped", skipped)
          .with("p50", percentile(50))
          .with("p99", percentile(99))
          .with("max", max)
          .with("total", total)
          .with("waited", waited)
          .with("queue", queueDepth);
    }

    /** The histogram rounds up, by at most 1%. */
    private long percentile(double percent) {
      return Math.min(max, times.getValueAtPercentile(percent));
    }
  }
}
