package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.output.sink.TraceTerms;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.CountingSink;
import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The sink behind {@code top}: counts and times each listener's deliveries. */
final class TopSink implements CountingSink {
  /** A histogram takes up to 30 KB, and generated classes can bring names without end. */
  private static final int MAX_ROWS = 2_000;

  private static final String OTHERS = "(others)";

  /** What has run for less is not worth pausing its thread for. */
  private static final long RUNNING_NANOS = 100_000_000;

  private static final int MAX_RUNNING = 200;

  /** By name, the first of its overloads. */
  private final Map<String, TopRow> rows = new ConcurrentHashMap<>();

  private final List<Glob> filters;
  private final long since;
  private @Nullable RunningView runningView;

  TopSink(List<Glob> filters) {
    this.filters = filters;
    TopRow.warmUp();
    since = System.nanoTime();
  }

  @Override
  public void begin(RunningView view) {
    runningView = view;
    // What is running already has its age counted from this first look.
    view.running(Long.MAX_VALUE);
  }

  @Override
  public TopRow counter(ListenerInfo listener) {
    TopRow known = find(listener.name(), listener.signature());
    return known != null ? known : add(listener.name(), listener.signature());
  }

  /** Everything since the start; first the listeners that publishers waited for longest. */
  Message table(Map<List<String>, ListenerBacklog> waiting, UnaryOperator<String> storedModes) {
    List<RunningDelivery> runningNow =
        runningView == null ? List.of() : runningView.running(RUNNING_NANOS);
    Map<TopRow, Long> running = new HashMap<>();
    for (RunningDelivery inProgress : runningNow) {
      TopRow row = counter(inProgress.listener());
      row.seenRunning(inProgress.delivery());
      running.merge(row, 1L, Long::sum);
    }
    Map<TopRow, ListenerBacklog> queues = new HashMap<>();
    waiting.forEach(
        (listener, some) -> {
          TopRow row = rowOfWaiting(listener.get(0), listener.get(1));
          if (row != null) {
            queues.merge(row, some, ListenerBacklog::plus);
          }
        });
    List<Message> table = new ArrayList<>();
    for (TopRow first : rows.values()) {
      for (TopRow each = first; each != null; each = each.overload) {
        if (each.hasMode() || queues.containsKey(each)) {
          table.add(
              each.row(
                  queues.getOrDefault(each, ListenerBacklog.NONE),
                  running.getOrDefault(each, 0L),
                  each.hasMode() ? "" : storedModes.apply(each.name)));
        }
      }
    }
    table.sort(
        Comparator.<Message>comparingLong(row -> -row.number("waited"))
            .thenComparingLong(row -> -row.number("total"))
            .thenComparing(row -> row.text("listener")));
    return new Message()
        .with("elapsed", System.nanoTime() - since)
        .with("listeners", table)
        .with("running", runningNow.stream().limit(MAX_RUNNING).map(TopSink::describe).toList());
  }

  /**
   * A listener may have deliveries waiting, and none that ran. What is known by name alone goes to
   * one of the overloads.
   */
  private @Nullable TopRow rowOfWaiting(String name, String signature) {
    TopRow known = find(name, signature);
    if (known == null && signature.isEmpty()) {
      known = rows.get(name);
    }
    boolean wanted = filters.isEmpty() || filters.stream().anyMatch(each -> each.matches(name));
    return known == null && wanted ? add(name, signature) : known;
  }

  private static Message describe(RunningDelivery inProgress) {
    Span delivery = inProgress.delivery();
    String signature = inProgress.listener().signature();
    Thread.State state = inProgress.state();
    return new Message()
        .with("listener", inProgress.listener().name())
        .with("signature", signature.isEmpty() ? null : signature)
        .with("event", delivery.event().isEmpty() ? null : delivery.event())
        .with("thread", delivery.thread())
        .with("duration", delivery.durationNanos())
        .with("before", inProgress.atLeast())
        .with("state", state == null ? null : state.name())
        .with("at", inProgress.at())
        .with("where", TraceTerms.whereabouts(inProgress))
        .with("stack", inProgress.stack());
  }

  private @Nullable TopRow find(String name, String signature) {
    TopRow each = rows.get(name);
    while (each != null && !each.signature.equals(signature)) {
      each = each.overload;
    }
    return each;
  }

  private TopRow add(String name, String signature) {
    if (rows.size() >= MAX_ROWS) {
      return rows.computeIfAbsent(OTHERS, unused -> new TopRow(OTHERS, ""));
    }
    synchronized (rows) {
      TopRow row = find(name, signature);
      if (row == null) {
        row = new TopRow(name, signature);
        row.overload = rows.get(name);
        rows.put(name, row);
      }
      return row;
    }
  }
}
