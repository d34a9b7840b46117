package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.spi.Port;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** For tests of the global multicaster: collects deliveries and core's log, and cleans up. */
@Timeout(60)
abstract class GlobalTest {
  /** More publications than it takes for a new multicaster's plan to be compiled. */
  static final int HOT = 15_000;

  static final Port PORT = AgentAccess.port();
  private static final Logger LOGGER = Logger.getLogger("dev.eventweaver");

  final List<String> heard = Collections.synchronizedList(new ArrayList<>());

  /** Keeps weak listeners alive. */
  final List<Object> kept = new ArrayList<>();

  final List<LogRecord> logged = new CopyOnWriteArrayList<>();

  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord entry) {
          logged.add(entry);
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  @BeforeEach
  final void captureLog() {
    LOGGER.setUseParentHandlers(false);
    LOGGER.addHandler(handler);
  }

  @AfterEach
  final void reset() {
    LOGGER.removeHandler(handler);
    PORT.intercept(null);
    Events.multicaster().removeAllListeners();
    Events.multicaster().setTaskExecutor(null);
    Events.multicaster().setErrorHandler(null);
    Events.multicaster().setAsyncUncaughtExceptionHandler(null);
    Events.context().removeBean("taskExecutor");
  }

  /** Gives {@code @Async} listeners an executor whose tasks the test runs by hand. */
  static Queue<Runnable> queueAsyncListeners() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    Events.context().registerBean("taskExecutor", (Executor) tasks::add);
    return tasks;
  }

  static void drain(Queue<Runnable> tasks) {
    while (!tasks.isEmpty()) {
      tasks.remove().run();
    }
  }

  /** Keeps trying, because the JIT compiler holds on to the classes that it is working on. */
  static void assertCollected(WeakReference<?> reference) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
    while (!reference.refersTo(null) && System.nanoTime() - deadline < 0) {
      System.gc();
    }
    assertThat(reference.refersTo(null)).as("collected").isTrue();
  }
}
