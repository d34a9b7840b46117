package dev.eventweaver.agent.jvm;

import dev.eventweaver.agent.log.Log;
import java.security.PrivilegedAction;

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

  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }
}
