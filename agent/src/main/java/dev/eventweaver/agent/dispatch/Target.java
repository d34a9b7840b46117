package dev.eventweaver.agent.dispatch;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.queue.SerialQueue;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.RuleHistory;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The agent's state for one listener. A source keeps one for as long as the listener lives, because
 * order holds only among the deliveries to one target.
 */
public final class Target implements SerialQueue.Owner {
  final Strands strands;

  /** As it was before {@link #hide}, which is what its backlog was moved under. */
  final ListenerInfo described;

  final Dispatcher dispatcher;
  private volatile ListenerInfo info;
  private final String instance;
  private volatile @Nullable SerialQueue queue;

  /**
   * Its deferred deliveries that are waiting or running. Below zero while one is yet to be counted
   * in.
   */
  private final AtomicLong deferred = new AtomicLong();

  private volatile boolean everDeferred;
  private RuleHistory.@Nullable Decision decision;

  /** The container that owns the listener, if one does. */
  volatile @Nullable ContainerShutdown owner;

  /**
   * What the outbox keeps while a check asks if this listener's events are storable. It may refer
   * to the application.
   */
  public volatile @Nullable Object trialCodec;

  // What has been noted or logged for this listener already.

  volatile @Nullable ContainerShutdown visited;
  volatile @Nullable Rule refused;
  volatile boolean leftTransaction;

  Target(Dispatcher dispatcher, ListenerInfo info, String instance, Strands strands) {
    this.dispatcher = dispatcher;
    this.info = info;
    described = info;
    this.instance = instance;
    this.strands = strands;
  }

  public ListenerInfo info() {
    return info;
  }

  /** No rule moves it from now on. As when a rule is removed, its backlog still comes first. */
  public void hide() {
    info = described.hidden();
  }

  /** What tells it from others of its name in every run: the bean's name, or else nothing. */
  public String instance() {
    return instance;
  }

  /** Remembers one class of event, as most listeners hear no other. Threads may race on that. */
  @SuppressWarnings("ReferenceEquality") // A class has one name object, and a miss only costs time.
  RuleHistory.Decision decision(RuleHistory ruleHistory, String event) {
    RuleHistory.Decision known = decision;
    boolean current = known != null && known.rules() == ruleHistory.current();
    if (known != null && current && known.event() == event) {
      return known;
    }
    RuleHistory.Decision made = ruleHistory.decide(info, event);
    if (!current) {
      decision = made;
    }
    return made;
  }

  /** Its queue under {@code async=}; null until such a rule first moves the listener. */
  @Nullable SerialQueue queue() {
    return queue;
  }

  SerialQueue openQueue() {
    if (queue == null) {
      synchronized (this) {
        if (queue == null) {
          queue = new SerialQueue(dispatcher.workers, this, this);
        }
      }
    }
    return requireNonNull(queue);
  }

  boolean wasMoved() {
    return queue != null || everDeferred;
  }

  /** Called once the delivery is in its strand; it may have finished by then. */
  void countIn() {
    deferred.incrementAndGet();
  }

  void countOut() {
    deferred.decrementAndGet();
  }

  /** Makes it known to its strands, before it has a job in any. */
  void openStrands() {
    if (!everDeferred) {
      strands.targets.addIfAbsent(this);
      everDeferred = true;
    }
  }

  /** Its deferred deliveries that are waiting or running. */
  long deferred() {
    return Math.max(0, deferred.get());
  }

  @Override
  public String name() {
    return info.name();
  }

  @Override
  public boolean callerHoldsResources() {
    return dispatcher.backpressure.holdsResources();
  }

  @Override
  public long excess() {
    return openQueue().depth() - dispatcher.capacity();
  }

  @Override
  public boolean ends(SerialQueue empty) {
    return false;
  }
}
