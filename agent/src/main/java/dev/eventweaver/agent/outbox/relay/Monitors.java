package dev.eventweaver.agent.outbox.relay;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waits on a monitor that the caller holds. An interrupt is never a reason to stop. */
final class Monitors {
  private Monitors() {}

  /** For any thread, whose interrupt is kept. Returns whether the condition holds. */
  static boolean until(Object monitor, BooleanSupplier condition, long deadline) {
    boolean interrupted = false;
    while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
      interrupted |= once(monitor, deadline - System.nanoTime());
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return condition.getAsBoolean();
  }

  /** For the agent's own threads. Returns whether an interrupt ended it. */
  static boolean once(Object monitor, long nanos) {
    try {
      TimeUnit.NANOSECONDS.timedWait(monitor, nanos);
      return false;
    } catch (InterruptedException e) {
      return true;
    }
  }
}
