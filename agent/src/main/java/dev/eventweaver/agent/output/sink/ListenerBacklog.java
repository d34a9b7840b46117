package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.RefusalCounts;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One listener's deliveries that a rule moved, and that have not ended.
 *
 * @param queue those that wait for a worker, or are running
 * @param held those that wait for a commit
 * @param backlog the rows of the outbox that are yet to be delivered, by any instance
 * @param oldestNanos the age of the oldest of these rows
 * @param dead the dead letters
 * @param refusals the publications that should have been stored, and were not
 */
public record ListenerBacklog(
    long queue,
    long held,
    long backlog,
    long oldestNanos,
    long dead,
    List<RefusalCounts.Count> refusals) {
  public static final ListenerBacklog NONE = new ListenerBacklog(0, 0, 0, 0, 0, List.of());

  /** No name or signature has it. */
  private static final String SEPARATOR = "\0";

  /** The listeners that have any, each as its name and signature. */
  public static Map<List<String>, ListenerBacklog> byListener(Engine engine) {
    return byListener(engine, rowsOf(engine));
  }

  /** Counts the outbox's rows, and waits at most a second for the database. */
  public static List<Backlog> rowsOf(Engine engine) {
    return engine.feature(Outbox.class).backlog(Duration.ofSeconds(1));
  }

  /** As {@link #byListener(Engine)}, with rows that were counted before. */
  public static Map<List<String>, ListenerBacklog> byListener(
      Engine engine, List<Backlog> counted) {
    Map<List<String>, ListenerBacklog> all = new HashMap<>();
    Function<ListenerInfo, String> label = each -> each.name() + SEPARATOR + each.signature();
    BiConsumer<String, ListenerBacklog> add =
        (key, some) -> all.merge(List.of(key.split(SEPARATOR, 2)), some, ListenerBacklog::plus);
    Dispatcher dispatcher = engine.dispatcher();
    dispatcher
        .pendingDeliveries()
        .depths(label)
        .forEach(
            (key, count) -> add.accept(key, new ListenerBacklog(count, 0, 0, 0, 0, List.of())));
    dispatcher
        .pendingDeliveries()
        .held(label)
        .forEach(
            (key, count) -> add.accept(key, new ListenerBacklog(0, count, 0, 0, 0, List.of())));
    for (Backlog rows : counted) {
      long oldest = TimeUnit.MILLISECONDS.toNanos(rows.oldestMillis());
      add.accept(
          rows.listener() + SEPARATOR,
          new ListenerBacklog(0, 0, rows.waiting(), oldest, rows.dead(), List.of()));
    }
    dispatcher
        .refusals()
        .all()
        .forEach(
            (key, counts) ->
                all.merge(key, new ListenerBacklog(0, 0, 0, 0, 0, counts), ListenerBacklog::plus));
    return all;
  }

  public ListenerBacklog plus(ListenerBacklog other) {
    return new ListenerBacklog(
        queue + other.queue,
        held + other.held,
        backlog + other.backlog,
        Math.max(oldestNanos, other.oldestNanos),
        dead + other.dead,
        Stream.concat(refusals.stream(), other.refusals.stream()).toList());
  }

  public boolean hasRows() {
    return backlog + dead > 0;
  }
}
