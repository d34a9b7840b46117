package dev.eventweaver.agent.dispatch;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.queue.Lane;
import dev.eventweaver.agent.dispatch.queue.Progress;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.RuleBook;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Gauge;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The agent's state for one listener. A source keeps one for as long as the listener lives, because
 * order holds only among the deliveries to one target.
 */
public final class Target implements Lane.Owner {
  final Strands strands;

  /** As it was before {@link #hide}, which is what its backlog was moved under. */
  final ListenerInfo described;

  volatile Gauge gauge;

  private final Dispatcher dispatcher;
  private volatile ListenerInfo info;
  private final String instance;
  private volatile @Nullable Lane lane;
  private volatile @Nullable Count count;
  private RuleBook.@Nullable Decision decision;

  /** The container that owns the listener, if one does. */
  volatile @Nullable Closing owner;

  // Each spares the publishing path work that was already done once.
  volatile @Nullable Closing visited;
  volatile @Nullable Rule refused;
  volatile boolean leftTransaction;

  /** Its deferred deliveries, in and out, counted on separate cache lines. */
  private static final class Count {
    final AtomicLong accepted = new AtomicLong();
    final Progress finished = new Progress();
    volatile long finishedAtLeast;
  }

  Target(Dispatcher dispatcher, ListenerInfo info, String instance, Strands strands) {
    this.dispatcher = dispatcher;
    this.info = info;
    described = info;
    gauge = new Gauge(info);
    this.instance = instance;
    this.strands = strands;
  }

  public ListenerInfo info() {
    return info;
  }

  /** No rule moves it from now on. As when a rule is removed, its backlog still comes first. */
  public void hide() {
    info = described.hidden();
    gauge = new Gauge(info);
  }

  /** What tells it from others of its name in every run: the bean's name, or else nothing. */
  public String instance() {
    return instance;
  }

  /** Remembers one class of event, as most listeners hear no other. Threads may race on that. */
  @SuppressWarnings("ReferenceEquality") // A class has one name object, and a miss only costs time.
  RuleBook.Decision decision(RuleBook book, String event) {
    RuleBook.Decision known = decision;
    boolean current = known != null && known.rules() == book.current();
    if (known != null && current && known.event() == event) {
      return known;
    }
    RuleBook.Decision made = book.decide(info, event);
    if (!current) {
      decision = made;
    }
    return made;
  }

  /** Its queue under {@code async=}; null until such a rule first moves the listener. */
  @Nullable Lane lane() {
    return lane;
  }

  Lane openLane() {
    if (lane == null) {
      synchronized (this) {
        if (lane == null) {
          lane = new Lane(dispatcher.workers, this, this);
        }
      }
    }
    return requireNonNull(lane);
  }

  boolean wasMoved() {
    return lane != null || count != null;
  }

  /** Called once the delivery is in its strand; it may have finished by then. */
  void countIn() {
    count().accepted.incrementAndGet();
  }

  void countOut() {
    count().finished.advance();
  }

  /** Makes it known to its strands, before it has a job in any. */
  void openStrands() {
    if (count == null) {
      synchronized (this) {
        if (strands.targets.addIfAbsent(this)) {
          count = new Count();
        }
      }
    }
  }

  private Count count() {
    return requireNonNull(count);
  }

  /** Its deferred deliveries that are waiting or running. */
  long deferred() {
    Count known = count;
    return known == null ? 0 : Math.max(0, -known.finished.finished() + known.accepted.get());
  }

  /** Reads what the workers write only when it has to. */
  boolean defersMoreThan(long bound) {
    Count known = count();
    if (known.accepted.get() - known.finishedAtLeast > bound) {
      known.finishedAtLeast = known.finished.finished();
    }
    return known.accepted.get() - known.finishedAtLeast > bound;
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
    return openLane().depth() - dispatcher.capacity();
  }

  @Override
  public boolean ends(Lane empty) {
    return false;
  }
}
