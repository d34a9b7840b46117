package dev.eventweaver.hub;

import dev.eventweaver.Async;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Runs {@link Async} listeners when the application names no executor. Its threads are not daemons,
 * so queued events are delivered before the JVM ends; they end soon after the work does.
 */
final class DefaultExecutor {
  private static final int THREADS = 8;
  private static final long IDLE_MILLIS = 200;
  private static final AtomicInteger NUMBER = new AtomicInteger();

  static final Executor POOL = create();

  private DefaultExecutor() {}

  private static Executor create() {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            THREADS,
            THREADS,
            IDLE_MILLIS,
            TimeUnit.MILLISECONDS,
            new LinkedBlockingQueue<>(),
            DefaultExecutor::newThread);
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private static Thread newThread(Runnable work) {
    // It serves all publishers, so it must not inherit the thread locals of the first.
    Thread thread = new Thread(null, work, "event-task-" + NUMBER.incrementAndGet(), 0, false);
    thread.setDaemon(false);
    return thread;
  }
}
