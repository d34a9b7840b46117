package dev.eventweaver.agent.control;

import dev.eventweaver.agent.output.sink.Terms;
import dev.eventweaver.agent.output.sink.Waiting;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.CountingSink;
import dev.eventweaver.agent.trace.Glimpse;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The sink behind {@code top}: counts and times each listener's deliveries. */
final class Meter implements CountingSink {
  /** A histogram takes up to 30 KB, and generated classes can bring names without end. */
  private static final int MAX_ROWS = 2_000;

  private static final String OTHERS = "(others)";

  /** What has run for less is not worth pausing its thread for. */
  private static final long RUNNING_NANOS = 100_000_000;

  private static final int MAX_RUNNING = 200;

  /** By name, the first of its overloads. */
  private final Map<String, Timings> rows = new ConcurrentHashMap<>();

  private final List<Glob> filters;
  private final long since;
  private @Nullable RunningView runningView;

  Meter(List<Glob> filters) {
    this.filters = filters;
    Timings.warmUp();
    since = System.nanoTime();
  }

  @Override
  public void begin(RunningView view) {
    runningView = view;
    // What is running already has its age counted from this first look.
    view.running(Long.MAX_VALUE);
  }

  @Override
  public Timings counter(ListenerInfo listener) {
    Timings known = find(listener.name(), listener.signature());
    return known != null ? known : add(listener.name(), listener.signature());
  }

  /** Everything since the start; first the listeners that publishers waited for longest. */
  Message table(Map<List<String>, Waiting> waiting) {
    List<Glimpse> glimpses = runningView == null ? List.of() : runningView.running(RUNNING_NANOS);
    Map<Timings, Long> running = new HashMap<>();
    for (Glimpse glimpse : glimpses) {
      Timings timings = counter(glimpse.listener());
      timings.sighted(glimpse.delivery());
      running.merge(timings, 1L, Long::sum);
    }
    Map<Timings, Waiting> queues = new HashMap<>();
    waiting.forEach(
        (listener, some) -> {
          Timings timings = timingsOfWaiting(listener.get(0), listener.get(1));
          if (timings != null) {
            queues.merge(timings, some, Waiting::plus);
          }
        });
    List<Message> table = new ArrayList<>();
    for (Timings first : rows.values()) {
      for (Timings each = first; each != null; each = each.overload) {
        if (each.hasMode() || queues.containsKey(each)) {
          table.add(
              each.row(queues.getOrDefault(each, Waiting.NONE), running.getOrDefault(each, 0L)));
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
        .with("running", glimpses.stream().limit(MAX_RUNNING).map(Meter::describe).toList());
  }

  /**
   * A listener may have deliveries waiting, and none that ran. What is known by name alone goes to
   * one of the overloads.
   */
  private @Nullable Timings timingsOfWaiting(String name, String signature) {
    Timings known = find(name, signature);
    if (known == null && signature.isEmpty()) {
      known = rows.get(name);
    }
    boolean wanted = filters.isEmpty() || filters.stream().anyMatch(each -> each.matches(name));
    return known == null && wanted ? add(name, signature) : known;
  }

  private static Message describe(Glimpse glimpse) {
    Span delivery = glimpse.delivery();
    String signature = glimpse.listener().signature();
    Thread.State state = glimpse.state();
    return new Message()
        .with("listener", glimpse.listener().name())
        .with("signature", signature.isEmpty() ? null : signature)
        .with("event", delivery.event().isEmpty() ? null : delivery.event())
        .with("thread", delivery.thread())
        .with("duration", delivery.durationNanos())
        .with("before", glimpse.atLeast())
        .with("state", state == null ? null : state.name())
        .with("at", glimpse.at())
        .with("where", Terms.whereabouts(glimpse))
        .with("stack", glimpse.stack());
  }

  private @Nullable Timings find(String name, String signature) {
    Timings each = rows.get(name);
    while (each != null && !each.signature.equals(signature)) {
      each = each.overload;
    }
    return each;
  }

  private Timings add(String name, String signature) {
    if (rows.size() >= MAX_ROWS) {
      return rows.computeIfAbsent(OTHERS, unused -> new Timings(OTHERS, ""));
    }
    synchronized (rows) {
      Timings timings = find(name, signature);
      if (timings == null) {
        timings = new Timings(name, signature);
        timings.overload = rows.get(name);
        rows.put(name, timings);
      }
      return timings;
    }
  }
}
