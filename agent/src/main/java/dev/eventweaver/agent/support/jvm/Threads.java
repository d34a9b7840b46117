package dev.eventweaver.agent.support.jvm;

import dev.eventweaver.agent.support.log.Log;
import java.security.PrivilegedAction;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Makes the agent's threads. */
public final class Threads {
  private Threads() {}

  /**
   * An unstarted daemon named {@code eventweaver-NAME}. It inherits nothing from the calling
   * thread, whose group, thread locals, context loader and access context could each pin an
   * application.
   */
  @SuppressWarnings("removal")
  public static Thread daemon(String name, Runnable work) {
    PrivilegedAction<Thread> create =
        () -> new Thread(rootGroup(), work, "eventweaver-" + name, 0, false);
    // Threads lost their access context in Java 24.
    Thread thread =
        Runtime.version().feature() < 24
            ? java.security.AccessController.doPrivileged(create)
            : create.run();
    thread.setDaemon(true);
    thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
    thread.setUncaughtExceptionHandler((unused, fault) -> Log.fault("running " + name, fault));
    return thread;
  }

  /**
   * Waits for threads to end, for at most this long in all. It waits even if the caller was
   * interrupted before, as one that calls exit often was.
   */
  public static void join(Collection<Thread> threads, long millis) {
    boolean interrupted = Thread.interrupted();
    long start = System.nanoTime();
    long limit = TimeUnit.MILLISECONDS.toNanos(millis);
    try {
      for (Thread thread : threads) {
        TimeUnit.NANOSECONDS.timedJoin(thread, limit - (System.nanoTime() - start));
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  public static void join(Thread thread, long millis) {
    join(List.of(thread), millis);
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }
}
