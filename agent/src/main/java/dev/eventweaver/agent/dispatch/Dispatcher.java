package dev.eventweaver.agent.dispatch;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.queue.Workers;
import dev.eventweaver.agent.dispatch.rule.Keys;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.RuleHistory;
import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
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
  final CallerState.All sources;
  final RuleHistory ruleHistory = new RuleHistory();
  final Workers workers = new Workers(this::onIdle);
  final Backpressure backpressure = new Backpressure(this, workers);
  final PendingDeliveries pendingDeliveries = new PendingDeliveries(this, workers);
  final CycleGuard cycles = new CycleGuard();
  volatile Keys keys = new Keys(List.of(), null, type -> {});
  volatile @Nullable DeliveryStore store;
  volatile @Nullable DeliveryHook hook;

  private final Demand demand;
  private final RefusalCounts refusals = new RefusalCounts();
  private final PerThread<Hold> awaitingCleanUp = new PerThread<>();
  private final Demand moving = new Demand();
  private final WeakIdentityMap<Object, Strands> strands = new WeakIdentityMap<>();
  private final Set<ListenerInfo> known = ConcurrentHashMap.newKeySet();

  private volatile int threads = 1;
  private volatile int capacity = 1;
  private volatile Duration drainTime = Duration.ZERO;
  private volatile boolean steering;

  public Dispatcher(Demand demand, Tracer tracer, CallerState.All sources) {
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

  public boolean hasKeys() {
    return !keys.isEmpty();
  }

  public void storeIn(DeliveryStore outbox) {
    store = outbox;
  }

  /** Lets the outbox deliver what it has for a listener that is about to be unregistered. */
  public void beforeClose(List<Target> targets, Object listener) {
    DeliveryStore outbox = store;
    if (outbox != null) {
      outbox.beforeClose(targets, listener);
    }
  }

  /** Shows each delivery to the hook, or to none. */
  public synchronized void watch(@Nullable DeliveryHook next) {
    hook = next;
    demand.set(DeliveryHook.class, next != null);
    // The hook asks how transactions end.
    moving.set(DeliveryHook.class, next != null);
  }

  public boolean isWatched() {
    return hook != null;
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

  /** On while there is a rule, a hook, or a moved delivery that has not ended. */
  public Demand moving() {
    return moving;
  }

  public PendingDeliveries pendingDeliveries() {
    return pendingDeliveries;
  }

  public Rules rules() {
    return ruleHistory.current();
  }

  /** Adds rules, which hold from the next publication. */
  public void addRules(List<Rule> added) {
    changeRules(!added.isEmpty(), () -> ruleHistory.add(added));
  }

  /**
   * Swaps the config files' rules for their new ones, in one step. All other rules override them.
   */
  public void replaceRules(List<Rule> old, List<Rule> fresh) {
    changeRules(!fresh.isEmpty(), () -> ruleHistory.replace(old, fresh));
  }

  private void changeRules(boolean adding, Runnable change) {
    synchronized (this) {
      if (adding) {
        steering = true;
        setMoving(true);
      }
      change.run();
      updateDemand();
    }
    DeliveryStore outbox = store;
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
    tracer.sinks().announce(listeners);
  }

  /** The listeners that were announced, whose contexts may have closed since. */
  public List<ListenerInfo> announced() {
    return List.copyOf(known);
  }

  /** Ends a publication, on its thread. */
  public void published(Span publication, Object event, @Nullable Throwable failure) {
    try {
      DeliveryHook watching = hook;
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
    Hold hold = awaitingCleanUp.get();
    if (hold != null && !isEndingTransaction()) {
      awaitingCleanUp.swap(null);
      hold.end(Hold.End.COMMITTED);
    }
    backpressure.settle(false);
  }

  boolean isEndingTransaction() {
    return sources.first(source -> source.isEndingTransaction() ? source : null) != null;
  }

  /**
   * What waits for the calling thread's transaction, which is ending, to give back its connection.
   */
  Hold afterCleanUp() {
    Hold hold = awaitingCleanUp.get();
    if (hold == null) {
      hold = pendingDeliveries.newHold();
      awaitingCleanUp.swap(hold);
    }
    return hold;
  }

  public RefusalCounts refusals() {
    return refusals;
  }

  /** Whether the calling thread is running a moved delivery. */
  public boolean isInMovedDelivery() {
    return MovedDelivery.running() != null;
  }

  /** Whether there was ever a rule. Until then a delivery has nothing to decide. */
  boolean isSteering() {
    return steering;
  }

  boolean lostItsRules() {
    return rules().isEmpty();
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

  void onIdle() {
    if (lostItsRules()) {
      updateDemand();
    }
  }

  /**
   * The rules are written before the holds and queues are read here, and a hand-over does the
   * opposite. So either this sees the late job, or its publisher sees that the rules are gone.
   */
  private synchronized void updateDemand() {
    setMoving(!rules().isEmpty() || !pendingDeliveries.isEmpty());
  }

  private void setMoving(boolean on) {
    moving.set(this, on);
    demand.set(this, on);
  }

  /** As {@link DeliveryStore#whyUnstorable}. */
  public @Nullable String whyUnstorable(Call call) {
    return requireNonNull(store).whyUnstorable(call);
  }
}
