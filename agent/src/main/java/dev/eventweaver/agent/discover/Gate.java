package dev.eventweaver.agent.discover;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Pending;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Holds publishers back while a set of listeners is being put in place, so that no event reaches
 * half of it. They wait a few seconds at most, since a listener's constructor may need one of them.
 */
final class Gate {
  private static final long PATIENCE_SECONDS = 5;

  private final Engine engine;
  private final ReentrantLock lock = new ReentrantLock();

  Gate(Engine engine) {
    this.engine = engine;
  }

  /** Has one thread at a time attempt a task until it is done, while other publishers wait. */
  Pending.Task once(Pending.Task task) {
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
        lock.unlock();
      }
    };
  }

  /** Runs a change with the gate shut. */
  void shutDuring(Runnable change) {
    lock.lock();
    try {
      engine.defer(once(() -> true));
      change.run();
    } finally {
      lock.unlock();
    }
  }

  private boolean enter() {
    try {
      return lock.tryLock() || lock.tryLock(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
