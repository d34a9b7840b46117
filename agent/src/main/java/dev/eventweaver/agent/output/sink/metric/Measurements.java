package dev.eventweaver.agent.output.sink.metric;

import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Span;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Turns spans and backlogs into values of metrics, in a bounded number of time series. */
public final class Measurements {
  /** Generated classes can bring names without end, and a registry forgets none. */
  private static final int MAX_SERIES = 1_000;

  private final Set<List<String>> ofSpans = ConcurrentHashMap.newKeySet();
  private final Set<String> listeners = ConcurrentHashMap.newKeySet();

  /** The listeners that a rule ever moved, so that an empty queue reads 0 and does not vanish. */
  private final Set<String> moved = ConcurrentHashMap.newKeySet();

  /** The same for the outbox. */
  private final Set<String> stored = ConcurrentHashMap.newKeySet();

  /** Takes one value, with those of the metric's tags. */
  public interface Recorder {
    void record(Metric metric, double value, List<String> tags);
  }

  /** Gives the histograms and counters what an ended span has for them. */
  public void record(Span span, Recorder recorder) {
    List<String> tags = Tags.valuesOf(span);
    if (!admit(ofSpans, tags)) {
      tags = Tags.anonymousValuesOf(span);
    }
    ListenerInfo listener = span.listener();
    if (listener == null) {
      recorder.record(Metric.PUBLICATION_DURATION, seconds(span.durationNanos()), tags);
      return;
    }
    recorder.record(Metric.DELIVERY_DURATION, seconds(span.durationNanos()), tags);
    if (span.outcome() == Span.Outcome.FAILED) {
      recorder.record(Metric.DELIVERY_FAILURES, 1, tags);
    }
    if (span.mode().isByRule()) {
      (span.mode().isStored() ? stored : moved).add(bounded(listener.name()));
      recorder.record(Metric.DELIVERY_QUEUED, seconds(span.queuedNanos()), tags);
    }
    if (span.mode() == Span.Mode.DEFERRED) {
      recorder.record(Metric.DELIVERY_HELD, seconds(span.heldNanos()), tags);
    }
    Redelivery redelivery = span.redelivery();
    if (redelivery != null && redelivery.attempt() > 1 && span.outcome() != Span.Outcome.SKIPPED) {
      recorder.record(Metric.OUTBOX_RETRIES, 1, List.of(bounded(listener.name())));
    }
  }

  /** Gives each gauge and total its present value. */
  public void observe(
      Map<List<String>, ListenerBacklog> backlogs, int capacity, Recorder recorder) {
    Map<String, ListenerBacklog> byName = new HashMap<>();
    backlogs.forEach(
        (listener, some) -> byName.merge(bounded(listener.get(0)), some, ListenerBacklog::plus));
    byName.forEach(
        (listener, backlog) -> {
          if (backlog.queue() + backlog.held() > 0) {
            moved.add(listener);
          }
          if (backlog.hasRows()) {
            stored.add(listener);
          }
          Map<String, Long> byKind = new HashMap<>();
          backlog
              .refusals()
              .forEach(each -> byKind.merge(each.kind().label(), each.count(), Long::sum));
          byKind.forEach(
              (kind, count) ->
                  recorder.record(Metric.OUTBOX_REFUSALS, (double) count, List.of(listener, kind)));
        });
    for (String listener : moved) {
      ListenerBacklog backlog = byName.getOrDefault(listener, ListenerBacklog.NONE);
      recorder.record(Metric.QUEUE_DEPTH, (double) backlog.queue(), List.of(listener));
      recorder.record(Metric.QUEUE_CAPACITY, capacity, List.of(listener));
      recorder.record(Metric.QUEUE_HELD, (double) backlog.held(), List.of(listener));
    }
    for (String listener : stored) {
      ListenerBacklog backlog = byName.getOrDefault(listener, ListenerBacklog.NONE);
      recorder.record(Metric.OUTBOX_BACKLOG, (double) backlog.backlog(), List.of(listener));
      recorder.record(Metric.OUTBOX_DEAD, (double) backlog.dead(), List.of(listener));
      recorder.record(Metric.OUTBOX_AGE, seconds(backlog.oldestNanos()), List.of(listener));
    }
  }

  private String bounded(String listener) {
    return admit(listeners, listener) ? listener : Tags.OTHERS;
  }

  private static <T> boolean admit(Set<T> known, T value) {
    if (known.contains(value)) {
      return true;
    }
    boolean fits = known.size() < MAX_SERIES;
    if (fits) {
      known.add(value);
    }
    return fits;
  }

  public static double seconds(long nanos) {
    return nanos / 1e9;
  }
}
