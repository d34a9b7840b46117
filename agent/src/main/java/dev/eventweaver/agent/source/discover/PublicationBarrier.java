package dev.eventweaver.agent.source.discover;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.PendingRegistrations;
import dev.eventweaver.agent.support.log.Log;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Holds publishers back while a set of listeners is being put in place, so that no event reaches
 * half of it. They wait a few seconds at most, since a listener's constructor may need one of them.
 */
final class PublicationBarrier {
  private static final long PATIENCE_SECONDS = 5;

  private final Engine engine;
  private final ReentrantLock lock = new ReentrantLock();

  /** Once one publisher has lost patience, none waits until the barrier has been opened. */
  private volatile boolean overdue;

  PublicationBarrier(Engine engine) {
    this.engine = engine;
  }

  /** Has one thread at a time attempt a task until it is done, while other publishers wait. */
  PendingRegistrations.Task once(PendingRegistrations.Task task) {
    AtomicBoolean done = new AtomicBoolean();
    return () -> {
      // A constructor that publishes comes back here.
      if (lock.isHeldByCurrentThread() || !enter()) {
        return false;
      }
      try {
        done.set(done.get() || task.attempt());
        return done.get();
      } finally {
        leave();
      }
    };
  }

  /** Runs a change with the barrier shut. */
  void closedDuring(Runnable change) {
    lock.lock();
    try {
      engine.retryBeforePublications(once(() -> true));
      change.run();
    } finally {
      leave();
    }
  }

  private boolean enter() {
    boolean interrupted = false;
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    boolean entered = lock.tryLock();
    while (!entered && !overdue) {
      try {
        entered = lock.tryLock(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        if (!entered) {
          overdue = true;
          Log.warnOnce(
              "Setting up the listeners of scan= or of a jar takes over 5 s, so events go on without them until it is done. Move slow work out of their constructors.");
        }
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return entered;
  }

  private void leave() {
    overdue = false;
    lock.unlock();
  }
}
