package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Drain;
import dev.eventweaver.agent.dispatch.queue.SerialQueue;
import dev.eventweaver.agent.dispatch.queue.Workers;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The moved deliveries that are not done, in queues or held for a transaction: how many they are,
 * and the waits for them at a close, a detach and the exit.
 */
public final class PendingDeliveries {
  private final Dispatcher dispatcher;
  private final Workers workers;
  private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
  private final AtomicInteger flushes = new AtomicInteger();
  private volatile boolean halting;
  private volatile @Nullable Long exitDeadline;

  PendingDeliveries(Dispatcher dispatcher, Workers workers) {
    this.dispatcher = dispatcher;
    this.workers = workers;
  }

  boolean isEmpty() {
    return holds.isEmpty() && workers.busyQueues().isEmpty();
  }

  /** The deliveries that are waiting or running, by a label of each listener that has any. */
  public Map<String, Long> depths(Function<ListenerInfo, String> label) {
    return depths(queue -> true, label);
  }

  Map<String, Long> depths(Predicate<SerialQueue> chosen, Function<ListenerInfo, String> label) {
    Map<String, Long> depths = new TreeMap<>();
    Set<SerialQueue.Owner> seen = new HashSet<>();
    for (SerialQueue queue : workers.busyQueues()) {
      if (chosen.test(queue) && seen.add(queue.owner())) {
        if (queue.owner() instanceof Strands deferred) {
          deferred.targets.forEach(
              target -> depths.merge(label.apply(target.info()), target.deferred(), Long::sum));
        } else {
          depths.merge(label.apply(((Target) queue.owner()).info()), queue.depth(), Long::sum);
        }
      }
    }
    depths.values().removeIf(depth -> depth == 0);
    return depths;
  }

  /** The deliveries that wait for a transaction, likewise. */
  public Map<String, Long> held(Function<ListenerInfo, String> label) {
    return held(target -> true, label);
  }

  /** The calling thread's own are left out, as it cannot wait for them. */
  private Map<String, Long> held(Predicate<Target> chosen, Function<ListenerInfo, String> label) {
    Map<String, Long> held = new TreeMap<>();
    for (Hold hold : holds) {
      hold.counts.forEach(
          (target, count) -> {
            if (hold.thread != Thread.currentThread() && chosen.test(target)) {
              held.merge(label.apply(target.info()), count, Long::sum);
            }
          });
    }
    return held;
  }

  /**
   * Waits, within the drain time, for the queues of an object whose monitor the caller may hold.
   */
  public void drainClosing(List<Target> targets, @Nullable Object listener) {
    if (targets.stream().anyMatch(Target::wasMoved)) {
      drain(
          queuesOf(targets::contains),
          targets::contains,
          dispatcher.drainTime(),
          "before it was closed",
          listener);
    }
  }

  /**
   * Waits, within the drain time, for what some listeners have now, and for all that this causes.
   */
  public void flush(Predicate<Target> chosen, String occasion) {
    flushes.incrementAndGet();
    try {
      drain(
          Drain.backlogOf(workers, queuesOf(chosen)),
          target -> false,
          dispatcher.drainTime(),
          occasion,
          null);
    } finally {
      flushes.decrementAndGet();
    }
  }

  /** Starts on the backlog while the application's shutdown hooks run, and its resources exist. */
  public void beginExit() {
    exitDeadline = System.nanoTime() + dispatcher.drainTime().toNanos();
    workers.beginExit();
    Drain.await(
        workers,
        Drain.backlogOf(workers, queue -> true),
        () -> false,
        dispatcher.drainTime(),
        null);
  }

  /**
   * The end of a wait of this length from now. At exit, all share one drain time. For what loses
   * nothing by being cut short.
   */
  public long deadline(Duration limit) {
    long own = System.nanoTime() + limit.toNanos();
    Long shared = exitDeadline;
    return shared != null && shared - own < 0 ? shared : own;
  }

  /** After the shutdown hooks. Threads that still publish now run their listeners themselves. */
  public void halt() {
    halting = true;
    // A transaction that is still open will be cut off, or has lost its data source.
    drain(
        queue -> true,
        target -> false,
        dispatcher.drainTime(),
        "before the JVM exited, and they are lost",
        null);
    conclude();
  }

  /** Drops the rules, drains the queues and ends the workers; returns what is still running. */
  public Map<String, Long> stop() {
    dispatcher.addRules(List.of(new Rule(Route.AS_WRITTEN, "*")));
    Map<String, Long> left =
        drain(
            queue -> true,
            target -> true,
            dispatcher.drainTime(),
            "before the agent detached, and goes on with them",
            null);
    workers.stop();
    conclude();
    return left;
  }

  private void conclude() {
    dispatcher.cycles.report();
    dispatcher.keys.reportUnused();
  }

  /**
   * Waits for queues, and for what transactions hold for some listeners; logs and returns what is
   * left.
   */
  Map<String, Long> drain(
      Predicate<SerialQueue> queues,
      Predicate<Target> held,
      Duration limit,
      String occasion,
      @Nullable Object closing) {
    Set<SerialQueue> busy =
        new HashSet<>(
            Drain.await(
                workers, queues, () -> !held(held, ListenerInfo::name).isEmpty(), limit, closing));
    Map<String, Long> left = depths(busy::contains, ListenerInfo::name);
    held(held, ListenerInfo::name)
        .forEach((listener, count) -> left.merge(listener, count, Long::sum));
    left.forEach(
        (listener, count) ->
            RuleWarnings.unfinished(listener, count, occasion, dispatcher.drainTime()));
    return left;
  }

  static Predicate<SerialQueue> queuesOf(Predicate<Target> chosen) {
    return queue ->
        queue.owner() instanceof Strands deferred
            ? deferred.targets.stream().anyMatch(chosen)
            : chosen.test((Target) queue.owner());
  }

  /** Null if the transaction cannot be followed. */
  @Nullable Hold holdFor(CallerState.Transaction transaction) {
    Hold hold = transaction.hold();
    if (hold == null) {
      hold = new Hold(this);
      if (!transaction.enlist(hold)) {
        return null;
      }
      holds.add(hold);
      dispatcher.onIdle();
    }
    return hold;
  }

  /**
   * Tells the observer whether a transaction commits what is published in it now, if it can be
   * followed.
   */
  void observe(CallerState.@Nullable Transaction transaction, Consumer<Boolean> observer) {
    Hold hold = transaction == null ? null : holdFor(transaction);
    if (hold != null) {
      hold.add(
          new Hold.Entry() {
            @Override
            public void release() {
              observer.accept(true);
            }

            @Override
            public void drop(String reason) {
              if (!reason.equals(Reasons.OUTCOME_UNKNOWN)) {
                observer.accept(false);
              }
            }
          });
    }
  }

  /** A hold that the caller will end. */
  Hold newHold() {
    Hold hold = new Hold(this);
    holds.add(hold);
    dispatcher.onIdle();
    return hold;
  }

  void forget(Hold hold) {
    holds.remove(hold);
    dispatcher.onIdle();
  }

  /** Whether the calling thread must wait for what it moves, so that a drain covers that too. */
  boolean isDraining(ContainerShutdown.Stage stage) {
    return stage == ContainerShutdown.Stage.DRAINING
        || (flushes.get() > 0 && MovedDelivery.running() != null);
  }

  /** Whether it is too late for the calling thread to move a delivery. */
  boolean isOver(ContainerShutdown.Stage stage) {
    return stage == ContainerShutdown.Stage.GIVEN_UP
        || ((stage == ContainerShutdown.Stage.ENDED || halting) && MovedDelivery.running() == null);
  }
}
