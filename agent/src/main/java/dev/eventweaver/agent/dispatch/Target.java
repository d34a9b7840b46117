package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Lane;
import dev.eventweaver.agent.dispatch.queue.Workers;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.support.model.ListenerInfo;
import org.jspecify.annotations.Nullable;

/**
 * The agent's state for one listener. An adapter keeps one for as long as the listener lives,
 * because order holds only among the deliveries to one target.
 */
public final class Target {
  private final ListenerInfo info;
  private volatile @Nullable Lane lane;

  // Each spares the publishing path a message that was already built once.
  volatile @Nullable Rule refused;
  volatile boolean leftTransaction;

  public Target(ListenerInfo info) {
    this.info = info;
  }

  public ListenerInfo info() {
    return info;
  }

  /** Null until a rule first moves the listener. */
  @Nullable Lane lane() {
    return lane;
  }

  Lane openLane(Workers workers) {
    Lane open = lane;
    if (open != null) {
      return open;
    }
    synchronized (this) {
      open = lane;
      if (open == null) {
        open = workers.newLane(info);
        lane = open;
      }
      return open;
    }
  }
}
