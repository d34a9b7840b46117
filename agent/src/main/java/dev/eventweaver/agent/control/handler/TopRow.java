package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.output.sink.TraceTerms;
import dev.eventweaver.agent.trace.CountingSink;
import dev.eventweaver.agent.trace.Span;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * One listener's row in {@code top}. Every delivery is counted. Those of a listener that is hot and
 * quick are timed at random, and each then stands for all that it was chosen from. The chance
 * depends only on the past, and a stall is noticed whether or not it was chosen, so the estimates
 * have no bias.
 */
final class TopRow implements CountingSink.Counter {
  private static final int PERIOD = 32;

  /** So many are timed before any is not, so that a short run is exact. */
  private static final long EXACT_CALLS = 10_000;

  /** Beside this, two readings of the clock cost under 1%. */
  private static final long QUICK_NANOS = 10_000;

  /** A delivery is always timed if none was for this long. */
  private static final long HOT_NANOS = 1_000_000;

  final String name;
  final String signature;

  /** The next listener of the same name. */
  volatile @Nullable TopRow overload;

  private final LongAdder untimed = new LongAdder();
  private final LongAdder skipped = new LongAdder();
  private volatile Span.@Nullable Mode mode;
  private volatile boolean quick;
  private volatile long lastTimed;

  // One short lock is cheaper than an atomic update of each figure. Nothing waits under it.
  private final Histogram times = new Histogram(2);
  private long timed;
  private long failures;
  private long recent;
  private long max;
  private long total;
  private long waited;
  private long held;
  private long queued;

  // The part of the above that comes from the sample, with each delivery weighted.
  private long sampledCalls;
  private long sampledNanos;

  TopRow(String name, String signature) {
    this.name = name;
    this.signature = signature;
  }

  /** Loads the histogram's classes here, and not on the application's thread. */
  static void warmUp() {
    new Histogram(2).recordValueWithCount(Integer.MAX_VALUE, 1);
  }

  @Override
  public int period(Span delivery) {
    return quick && delivery.startNanos() - lastTimed < HOT_NANOS ? PERIOD : 1;
  }

  @Override
  public void add(Span delivery) {
    int weight = delivery.durationNanos() >= CountingSink.STALL_NANOS ? 1 : delivery.period();
    if (delivery.outcome() == Span.Outcome.SKIPPED) {
      if (delivery.mode() != mode || delivery.heldNanos() > 0) {
        noteSkip(delivery);
      }
      skipped.increment();
    } else if (weight == 0 && delivery.outcome() == Span.Outcome.OK) {
      untimed.increment();
    } else {
      add(delivery, weight);
    }
  }

  private synchronized void noteSkip(Span delivery) {
    mode = timed == 0 ? delivery.mode() : mode;
    held += delivery.heldNanos();
  }

  private synchronized void add(Span delivery, int weight) {
    failures += delivery.outcome() == Span.Outcome.FAILED ? 1 : 0;
    mode = delivery.mode();
    if (weight == 0) {
      untimed.increment();
      return;
    }
    long nanos = Math.max(0, delivery.durationNanos());
    timed++;
    times.recordValueWithCount(nanos, weight);
    max = Math.max(max, nanos);
    held += delivery.heldNanos();
    queued += delivery.queuedNanos();
    if (weight == 1) {
      total += nanos;
      waited += delivery.waitedNanos();
    } else {
      sampledCalls += weight;
      sampledNanos += nanos * weight;
    }
    recent += (nanos - recent) / 16;
    quick = timed >= EXACT_CALLS && recent < QUICK_NANOS;
    lastTimed = delivery.startNanos();
  }

  /** Gives a listener that is running, and has never ended, the mode of that delivery. */
  synchronized void seenRunning(Span delivery) {
    mode = mode == null ? delivery.mode() : mode;
  }

  /** False while its first delivery has only just begun. */
  synchronized boolean hasMode() {
    return mode != null;
  }

  synchronized Message row(ListenerBacklog waiting, long running, String storedMode) {
    long others = untimed.sum();
    long calls = timed + others;
    // The exact number of calls corrects the luck of the draw. Only sync deliveries are sampled.
    long drawnFrom = others + sampledCalls / PERIOD;
    long estimate =
        sampledCalls == 0 ? 0 : (long) ((double) sampledNanos / sampledCalls * drawnFrom);
    return new Message()
        .with("listener", name)
        .with("signature", signature.isEmpty() ? null : signature)
        .with("mode", mode(waiting, storedMode))
        .with("calls", calls)
        .with("failures", failures)
        .with("skipped", skipped.sum())
        .with("timed", timed)
        .with("estimated", others > 0)
        .with("p50", percentile(50))
        .with("p99", percentile(99))
        .with("max", max)
        .with("total", total + estimate)
        .with("waited", waited + estimate)
        .with("held", held)
        .with("queued", queued)
        .with("running", running)
        .with("uncommitted", waiting.held())
        .with("queue", waiting.queue())
        .with("backlog", waiting.backlog())
        .with("oldest", waiting.oldestNanos())
        .with("dead", waiting.dead())
        .with("refusals", Placement.describe(waiting.refusals()));
  }

  private String mode(ListenerBacklog waiting, String storedMode) {
    Span.Mode latest = mode;
    if (latest == null) {
      return waiting.hasRows()
          ? storedMode
          : waiting.held() > 0 ? "defer" : waiting.queue() > 0 ? "async" : "sync";
    }
    return TraceTerms.of(latest == Span.Mode.QUEUED ? Span.Mode.ASYNC : latest);
  }

  /** The histogram rounds up, by at most 1%. */
  private long percentile(double percent) {
    return Math.min(max, times.getValueAtPercentile(percent));
  }
}
