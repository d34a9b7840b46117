package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.support.jvm.Threads;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Work on a thread of its own, for callers that must not wait as long as a pool may make them. */
final class BackgroundCall<T> {
  private final long start = System.nanoTime();
  private @Nullable T result;
  private @Nullable Exception failure;
  private boolean done;

  static <T> BackgroundCall<T> start(String name, Callable<T> work) {
    BackgroundCall<T> call = new BackgroundCall<>();
    Threads.daemon(name, () -> call.run(work)).start();
    return call;
  }

  private void run(Callable<T> work) {
    T value = null;
    Exception thrown = null;
    try {
      value = work.call();
    } catch (Throwable e) {
      thrown = e instanceof Exception exception ? exception : new IllegalStateException(e);
    }
    synchronized (this) {
      result = value;
      failure = thrown;
      done = true;
      notifyAll();
    }
  }

  /** Returns whether it has ended. */
  synchronized boolean await(Duration limit) {
    return Monitors.until(this, () -> done, System.nanoTime() + limit.toNanos());
  }

  /** Whether it has ended, and began at least this long ago. */
  synchronized boolean isStale(Duration age) {
    return done && System.nanoTime() - start >= age.toNanos();
  }

  synchronized @Nullable T result() {
    return result;
  }

  synchronized @Nullable Exception failure() {
    return failure;
  }
}
