package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Demand;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Registrations that cannot be made yet, and are tried again before each publication. Interception
 * stays on while there are any.
 */
public final class PendingRegistrations {
  private final Demand demand;
  private final Queue<Task> tasks = new ConcurrentLinkedQueue<>();

  /** May be run by several threads at once, and again from within itself if it publishes. */
  public interface Task {
    /** Returns true when it is done, and need not be run again. */
    boolean attempt() throws ReflectiveOperationException;
  }

  PendingRegistrations(Demand demand) {
    this.demand = demand;
  }

  synchronized void add(Task task) {
    tasks.add(task);
    demand.set(this, true);
  }

  void settle() {
    if (tasks.isEmpty()) {
      return;
    }
    for (Task task : tasks) {
      if (isDone(task)) {
        remove(task);
      }
    }
  }

  private synchronized void remove(Task task) {
    tasks.remove(task);
    demand.set(this, !tasks.isEmpty());
  }

  private static boolean isDone(Task task) {
    try {
      return task.attempt();
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("registering listeners", fault);
      return true;
    }
  }
}
