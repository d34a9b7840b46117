package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Drain;
import dev.eventweaver.agent.dispatch.queue.Lane;
import dev.eventweaver.agent.dispatch.queue.Workers;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Routes deliveries by the rules, and keeps each thread's order across a change of rules.
 *
 * <p>A delivery that is not queued first waits for the listener's queue, so it never overtakes.
 * That needs interception to stay on while any queue has work: see {@link #updateDemand}.
 */
public final class Dispatcher {
  private final Demand demand;
  private final Tracer tracer;
  private final Workers workers = new Workers(this::onIdle);

  private volatile Rules rules = new Rules();
  private volatile int capacity = 1;
  private volatile Duration drainTime = Duration.ZERO;

  public Dispatcher(Demand demand, Tracer tracer) {
    this.demand = demand;
    this.tracer = tracer;
  }

  public void limit(int threads, int queueCapacity, Duration timeToDrain) {
    workers.limitTo(threads);
    capacity = queueCapacity;
    drainTime = timeToDrain;
  }

  public Rules rules() {
    return rules;
  }

  /** Adds rules, which hold from the next publication. */
  public synchronized void addRules(List<Rule> added) {
    Rules changed = rules.plus(added);
    if (!changed.isEmpty()) {
      demand.set(this, true);
    }
    rules = changed;
    updateDemand();
  }

  /** Makes listeners known to the sinks, and to the rules, which then count as having matched. */
  public void announce(List<ListenerInfo> listeners) {
    for (ListenerInfo listener : listeners) {
      for (String event : listener.eventClasses()) {
        rules.decide(listener, event);
      }
    }
    tracer.announce(listeners);
  }

  /**
   * Decides, on the publishing thread, where a delivery runs. On {@link Route#ASYNC} the adapter
   * must {@link #enqueue} it; otherwise the listener's queue has been waited for.
   *
   * @param eventPinned why no rule may move this event's deliveries, as a clause, if so
   */
  public Route route(Target target, Span publication, @Nullable String eventPinned) {
    ListenerInfo listener = target.info();
    tracer.expect(publication, listener);
    Route route = Route.AS_WRITTEN;
    String pinned = listener.pinned() != null ? listener.pinned() : eventPinned;
    try {
      Rule rule = rules.decide(listener, publication.event());
      if (rule != null && pinned == null) {
        route = rule.route();
      } else if (rule != null && pinned != null && target.refused != rule) {
        target.refused = rule;
        explainRefusal(rule, listener, pinned);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("applying the rules", fault);
    }
    Lane lane = target.lane();
    if (route == Route.ASYNC || lane == null || lane.awaitFewerThan(1)) {
      return route;
    }
    // Waiting would deadlock, so order is kept by going to the back of the queue.
    return pinned == null ? Route.ASYNC : route;
  }

  /** Queues a delivery, waiting while the queue is full. It runs with this context class loader. */
  public void enqueue(Target target, Span publication, Runnable delivery) {
    Lane lane = target.openLane(workers);
    if (publication.depth() > 0
        && CycleGuard.isEndless(publication, target.info(), lane.depth() - capacity)) {
      tracer.skip(publication, target.info(), CycleGuard.describe(publication));
      return;
    }
    QueuedDelivery job = new QueuedDelivery(target, publication, delivery);
    boolean timed = publication.isRecorded();
    long arrived = timed ? System.nanoTime() : 0;
    job.queuedAt = arrived;
    long limit = capacity;
    while (!lane.offer(job, limit)) {
      // A queue grows past its bound only where waiting would deadlock.
      limit = lane.awaitFewerThan(capacity) ? capacity : Long.MAX_VALUE;
      job.queuedAt = timed ? System.nanoTime() : 0;
      job.blocked = job.queuedAt - arrived;
    }
    // With the rules gone, this thread's next publication may not come past here at all.
    if (rules.isEmpty()) {
      lane.awaitFewerThan(1);
    }
  }

  /** Whether {@link #leavingTransaction} still has something to say. */
  public boolean watchesTransaction(Target target) {
    return !target.leftTransaction;
  }

  /** Warns that a delivery which is about to be queued was published inside a transaction. */
  public void leavingTransaction(Target target) {
    target.leftTransaction = true;
    Log.warnOnce(
        "A rule moves "
            + target.info().name()
            + " out of its publisher's transaction: it no longer shares the commit, may not see the new data, and runs after a rollback too. Add sync="
            + target.info().name()
            + " to keep it in.");
  }

  /** Starts the span of a delivery on the thread where the listener runs. */
  public Span begin(Target target, Span publication, @Nullable String phase) {
    QueuedDelivery job = target.lane() == null ? null : QueuedDelivery.running();
    return job != null && job.target == target && job.publication == publication
        ? tracer.deliverMoved(publication, target.info(), phase, job)
        : tracer.deliver(publication, target.info(), phase);
  }

  /** Ends the span of a delivery. A queued one's failure is logged, whatever handles it next. */
  public void end(Span delivery, @Nullable Throwable failure) {
    tracer.end(delivery, failure);
    QueuedDelivery job =
        failure == null || delivery.mode() != Span.Mode.QUEUED ? null : QueuedDelivery.running();
    if (job != null && failure != null) {
      job.report(failure);
    }
  }

  /** For each listener name with queued work, the deliveries that are waiting or running. */
  public Map<String, Long> depths() {
    return depths(workers.busyLanes());
  }

  private static Map<String, Long> depths(List<Lane> lanes) {
    Map<String, Long> depths = new TreeMap<>();
    for (Lane lane : lanes) {
      depths.merge(lane.listener().name(), lane.depth(), Long::sum);
    }
    depths.values().removeIf(depth -> depth == 0);
    return depths;
  }

  /**
   * Waits, within the drain time, for the queues of an object whose monitor the caller may hold.
   */
  public void drainClosing(List<Target> targets, @Nullable Object listener) {
    List<Lane> lanes = new ArrayList<>();
    for (Target target : targets) {
      Lane lane = target.lane();
      if (lane != null) {
        lanes.add(lane);
      }
    }
    if (lanes.stream().anyMatch(lane -> lane.depth() > 0)) {
      drainLanes(lanes::contains, "before it was closed", listener);
    }
  }

  /**
   * Waits, within the drain time, for the chosen listeners' queues, and logs what is left.
   *
   * @param occasion completes "did not finish": "before the JVM exited"
   * @return what is left, as in {@link #depths()}
   */
  public Map<String, Long> drain(Predicate<ListenerInfo> chosen, String occasion) {
    return drainLanes(lane -> chosen.test(lane.listener()), occasion, null);
  }

  private Map<String, Long> drainLanes(
      Predicate<Lane> chosen, String occasion, @Nullable Object closing) {
    Map<String, Long> left = depths(Drain.await(workers, chosen, drainTime, closing));
    left.forEach(
        (listener, count) ->
            Log.warn(
                listener
                    + " did not finish "
                    + Text.count(count, "queued delivery", "queued deliveries")
                    + " "
                    + occasion
                    + ". The limit is drain="
                    + drainTime.toMillis()
                    + "ms; raise it if the listener is only slow."));
    return left;
  }

  /** Starts on the backlog while the application's shutdown hooks run, and its resources exist. */
  public void beginExit() {
    workers.beginExit();
    Drain.await(workers, lane -> true, drainTime, null);
  }

  /** Drops the rules, drains the queues and ends the workers; returns what is still running. */
  public Map<String, Long> stop() {
    addRules(List.of(new Rule(Route.AS_WRITTEN, "*")));
    Map<String, Long> left =
        drain(listener -> true, "before the agent detached, and goes on with them");
    workers.stop();
    return left;
  }

  private void onIdle() {
    if (rules.isEmpty()) {
      updateDemand();
    }
  }

  /**
   * The rules are written before the lanes are read here, and {@link #enqueue} does the opposite.
   * So either this sees the late job, or its publisher sees that the rules are gone.
   */
  private synchronized void updateDemand() {
    demand.set(this, !rules.isEmpty() || !workers.busyLanes().isEmpty());
  }

  /** A wide rule brushes against the framework's own listeners all the time; that is not news. */
  private static void explainRefusal(Rule rule, ListenerInfo listener, String pinned) {
    boolean wouldMove = rule.route() == Route.ASYNC || listener.async();
    boolean named = rule.pattern().matches(listener) && !rule.pattern().toString().equals("*");
    if (wouldMove && (named || !listener.framework())) {
      Log.warnOnce(
          "The rule " + rule + " is not applied to " + listener.name() + ": " + pinned + ".");
    }
  }
}
