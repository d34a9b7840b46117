package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Drain;
import dev.eventweaver.agent.dispatch.queue.SerialQueue;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The end of one container, such as a Spring context: what was published before it is delivered
 * while the listeners still work, all within one drain time.
 */
public final class ContainerShutdown {
  /** In the order in which they come. */
  enum Stage {
    OPEN,
    /** Publishers wait for each delivery, so that no backlog builds up again. */
    DRAINING,
    /** Deliveries run as written, after the backlog. */
    ENDED,
    /** The drain time is spent, and nobody waits for a queue any more. */
    GIVEN_UP
  }

  private final Dispatcher dispatcher;
  private final String occasion;

  /** The listeners to which something was moved through it, or that it owns. */
  private final WeakIdentityMap<Target, Boolean> targets = new WeakIdentityMap<>();

  private volatile Stage stage = Stage.OPEN;
  private volatile Duration spent = Duration.ZERO;

  /** The name follows "before": "the context shop". */
  public ContainerShutdown(Dispatcher dispatcher, String name) {
    this.dispatcher = dispatcher;
    occasion = "before " + name + " closed";
  }

  /** The later stage of a listener's owner and of the container through which an event came. */
  static Stage stage(@Nullable ContainerShutdown owner, @Nullable ContainerShutdown container) {
    Stage one = owner == null ? Stage.OPEN : owner.stage;
    return container == null || one.compareTo(container.stage) >= 0 ? one : container.stage;
  }

  /** The listener ends with this container, whoever publishes to it. */
  public void own(Target target) {
    target.owner = this;
    targets.putIfAbsent(target, true);
  }

  void reaches(Target target) {
    if (target.owner != this && target.visited != this) {
      target.visited = this;
      targets.putIfAbsent(target, true);
    }
  }

  /** Waits for the backlog as it is now, while all that the listeners use is still running. */
  public void begin() {
    if (stage == Stage.OPEN) {
      stage = Stage.DRAINING;
      drain(
          Drain.backlogOf(dispatcher.workers, PendingDeliveries.queuesOf(this::concerns)),
          target -> false);
    }
  }

  /**
   * Waits for all that is left, in transactions too. Others may go on feeding what it does not own.
   */
  public void end() {
    if (stage.compareTo(Stage.ENDED) < 0) {
      stage = Stage.ENDED;
      Predicate<Target> owned = target -> target.owner == this;
      drain(
          Drain.backlogOf(dispatcher.workers, PendingDeliveries.queuesOf(this::concerns))
              .or(PendingDeliveries.queuesOf(owned)),
          owned);
    }
  }

  /** What its waits have left of the drain time. */
  public Duration timeLeft() {
    return dispatcher.drainTime().minus(spent);
  }

  private boolean concerns(Target target) {
    return targets.get(target) != null;
  }

  private void drain(Predicate<SerialQueue> queues, Predicate<Target> held) {
    long start = System.nanoTime();
    dispatcher.pendingDeliveries.drain(queues, held, timeLeft(), occasion, null);
    spent = spent.plusNanos(System.nanoTime() - start);
    if (spent.compareTo(dispatcher.drainTime()) >= 0
        && !dispatcher
            .pendingDeliveries
            .depths(PendingDeliveries.queuesOf(this::concerns), ListenerInfo::name)
            .isEmpty()) {
      stage = Stage.GIVEN_UP;
      // This releases the publishers that wait for jobs which came in meanwhile.
      Drain.await(
          dispatcher.workers,
          PendingDeliveries.queuesOf(this::concerns),
          () -> false,
          Duration.ZERO,
          null);
    }
  }
}
