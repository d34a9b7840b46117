package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Drain;
import dev.eventweaver.agent.dispatch.queue.Lane;
import dev.eventweaver.agent.dispatch.queue.Workers;
import dev.eventweaver.agent.dispatch.rule.Keys;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.RuleBook;
import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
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
 * What all deliveries share: the rules, the limits and the workers.
 *
 * <p>A delivery that is not moved first waits for those that were, so it never overtakes. That
 * needs interception to stay on while any is on its way: see {@link #updateDemand}.
 */
public final class Dispatcher {
  private static final int MAX_KNOWN = 10_000;

  final Tracer tracer;
  final Surroundings.All sources;
  final RuleBook book = new RuleBook();
  final Workers workers = new Workers(this::onIdle);
  final Backpressure backpressure = new Backpressure(this, workers);
  final CycleGuard cycles = new CycleGuard();
  volatile Keys keys = new Keys(List.of(), null, type -> {});
  volatile @Nullable Store store;
  volatile @Nullable Witness witness;

  private final Demand demand;
  private final WeakIdentityMap<Object, Strands> strands = new WeakIdentityMap<>();
  private final Set<ListenerInfo> known = ConcurrentHashMap.newKeySet();
  private final Set<Hold> holds = ConcurrentHashMap.newKeySet();
  private final AtomicInteger flushes = new AtomicInteger();
  private volatile int threads = 1;
  private volatile int capacity = 1;
  private volatile Duration drainTime = Duration.ZERO;
  private volatile boolean steering;
  private volatile boolean halting;

  public Dispatcher(Demand demand, Tracer tracer, Surroundings.All sources) {
    this.demand = demand;
    this.tracer = tracer;
    this.sources = sources;
  }

  public void limit(int threadCount, int queueCapacity, Duration timeToDrain) {
    workers.limitTo(threadCount);
    threads = threadCount;
    capacity = queueCapacity;
    drainTime = timeToDrain;
  }

  /** The opener lets the agent into a class of a named module. */
  public void orderBy(List<String> keyOptions, Consumer<Class<?>> opener) {
    keys = new Keys(keyOptions, keys, opener);
  }

  public void storeIn(Store outbox) {
    store = outbox;
  }

  /** Lets the outbox deliver what it has for a listener that is about to be unregistered. */
  public void beforeClose(List<Target> targets, Object listener) {
    Store outbox = store;
    if (outbox != null) {
      outbox.beforeClose(targets, listener);
    }
  }

  /** Shows each delivery to the witness, or to none. */
  public synchronized void watch(@Nullable Witness next) {
    witness = next;
    demand.set(Witness.class, next != null);
  }

  public boolean isWatched() {
    return witness != null;
  }

  /**
   * Makes a listener's target.
   *
   * @param instance see {@link Target#instance}
   * @param object the same for all methods of one listener object; it is held weakly
   */
  public Target target(ListenerInfo info, String instance, Object object) {
    return new Target(this, info, instance, strands.putIfAbsent(object, new Strands(this)));
  }

  public Rules rules() {
    return book.current();
  }

  /** Adds rules, which hold from the next publication. */
  public void addRules(List<Rule> added) {
    changeRules(!added.isEmpty(), () -> book.add(added));
  }

  /**
   * Swaps the config files' rules for their new ones, in one step. All other rules override them.
   */
  public void replaceRules(List<Rule> old, List<Rule> fresh) {
    changeRules(!fresh.isEmpty(), () -> book.replace(old, fresh));
  }

  private void changeRules(boolean adding, Runnable change) {
    synchronized (this) {
      if (adding) {
        steering = true;
        demand.set(this, true);
      }
      change.run();
      updateDemand();
    }
    Store outbox = store;
    if (outbox != null) {
      outbox.rulesChanged();
    }
  }

  /** Makes listeners known to the sinks, and to the rules, which then count as having matched. */
  public void announce(List<ListenerInfo> listeners) {
    for (ListenerInfo listener : listeners) {
      if (known.size() < MAX_KNOWN) {
        known.add(listener);
      }
      for (String event : listener.eventClasses()) {
        rules().decide(listener, event);
      }
    }
    tracer.announce(listeners);
  }

  /** The listeners that were announced, whose contexts may have closed since. */
  public List<ListenerInfo> announced() {
    return List.copyOf(known);
  }

  /** Ends a publication, on its thread. */
  public void published(Span publication, Object event, @Nullable Throwable failure) {
    try {
      Witness watching = witness;
      try {
        if (watching != null) {
          watching.published(publication, event, failure);
        }
      } finally {
        tracer.end(publication, failure);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("ending a span", fault);
    }
  }

  /** Sources call this when the calling thread's transaction has given back its connection. */
  public void afterTransaction() {
    backpressure.settle(false);
  }

  /** Whether the calling thread is running a moved delivery. */
  public boolean isInMovedDelivery() {
    return Moved.running() != null;
  }

  /** For each listener name with queued work, the deliveries that are waiting or running. */
  public Map<String, Long> depths() {
    return depths(ListenerInfo::name);
  }

  /** The same, by any label of the listener. */
  public Map<String, Long> depths(Function<ListenerInfo, String> label) {
    return depths(lane -> true, label);
  }

  Map<String, Long> depths(Predicate<Lane> chosen, Function<ListenerInfo, String> label) {
    Map<String, Long> depths = new TreeMap<>();
    Set<Lane.Owner> seen = new HashSet<>();
    for (Lane lane : workers.busyLanes()) {
      if (chosen.test(lane) && seen.add(lane.owner())) {
        if (lane.owner() instanceof Strands deferred) {
          deferred.targets.forEach(
              target -> depths.merge(label.apply(target.info()), target.deferred(), Long::sum));
        } else {
          depths.merge(label.apply(((Target) lane.owner()).info()), lane.depth(), Long::sum);
        }
      }
    }
    depths.values().removeIf(depth -> depth == 0);
    return depths;
  }

  /** For each listener name that has any, the deliveries that wait for a transaction. */
  public Map<String, Long> held() {
    return held(ListenerInfo::name);
  }

  /** The same, by any label of the listener. */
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
          lanesOf(targets::contains),
          targets::contains,
          drainTime,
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
      drain(Drain.backlogOf(workers, lanesOf(chosen)), target -> false, drainTime, occasion, null);
    } finally {
      flushes.decrementAndGet();
    }
  }

  /** Starts on the backlog while the application's shutdown hooks run, and its resources exist. */
  public void beginExit() {
    workers.beginExit();
    Drain.await(workers, Drain.backlogOf(workers, lane -> true), () -> false, drainTime, null);
  }

  /** After the shutdown hooks. Threads that still publish now run their listeners themselves. */
  public void halt() {
    halting = true;
    // A transaction that is still open will be cut off, or has lost its data source.
    drain(
        lane -> true, target -> false, drainTime, "before the JVM exited, and they are lost", null);
    conclude();
  }

  /** Drops the rules, drains the queues and ends the workers; returns what is still running. */
  public Map<String, Long> stop() {
    addRules(List.of(new Rule(Route.AS_WRITTEN, "*")));
    Map<String, Long> left =
        drain(
            lane -> true,
            target -> true,
            drainTime,
            "before the agent detached, and goes on with them",
            null);
    workers.stop();
    conclude();
    return left;
  }

  private void conclude() {
    cycles.report();
    keys.reportUnused();
  }

  /**
   * Waits for lanes, and for what transactions hold for some listeners; logs and returns what is
   * left.
   */
  Map<String, Long> drain(
      Predicate<Lane> lanes,
      Predicate<Target> held,
      Duration limit,
      String occasion,
      @Nullable Object closing) {
    Set<Lane> busy =
        new HashSet<>(
            Drain.await(
                workers, lanes, () -> !held(held, ListenerInfo::name).isEmpty(), limit, closing));
    Map<String, Long> left = depths(busy::contains, ListenerInfo::name);
    held(held, ListenerInfo::name)
        .forEach((listener, count) -> left.merge(listener, count, Long::sum));
    left.forEach((listener, count) -> Notices.unfinished(listener, count, occasion, drainTime));
    return left;
  }

  static Predicate<Lane> lanesOf(Predicate<Target> chosen) {
    return lane ->
        lane.owner() instanceof Strands deferred
            ? deferred.targets.stream().anyMatch(chosen)
            : chosen.test((Target) lane.owner());
  }

  /** Null if the transaction cannot be followed. */
  @Nullable Hold holdFor(Surroundings.Transaction transaction) {
    Hold hold = transaction.hold();
    if (hold == null) {
      hold = new Hold(this);
      if (!transaction.enlist(hold)) {
        return null;
      }
      holds.add(hold);
      onIdle();
    }
    return hold;
  }

  void forget(Hold hold) {
    holds.remove(hold);
    onIdle();
  }

  /** Whether there was ever a rule. Until then a delivery has nothing to decide. */
  boolean isSteering() {
    return steering;
  }

  boolean lostItsRules() {
    return rules().isEmpty();
  }

  /** Whether the calling thread must wait for what it moves, so that a drain covers that too. */
  boolean isDraining(Closing.Stage stage) {
    return stage == Closing.Stage.DRAINING || (flushes.get() > 0 && Moved.running() != null);
  }

  /** Whether it is too late for the calling thread to move a delivery. */
  boolean isOver(Closing.Stage stage) {
    return stage == Closing.Stage.GIVEN_UP
        || ((stage == Closing.Stage.ENDED || halting) && Moved.running() == null);
  }

  int threads() {
    return threads;
  }

  int capacity() {
    return capacity;
  }

  Duration drainTime() {
    return drainTime;
  }

  private void onIdle() {
    if (lostItsRules()) {
      updateDemand();
    }
  }

  /**
   * The rules are written before the holds and lanes are read here, and a hand-over does the
   * opposite. So either this sees the late job, or its publisher sees that the rules are gone.
   */
  private synchronized void updateDemand() {
    demand.set(this, !rules().isEmpty() || !holds.isEmpty() || !workers.busyLanes().isEmpty());
  }
}
