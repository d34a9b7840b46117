package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.support.jvm.Threads;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads that drive {@link Leasing}. They outlive a stop for as long as a delivery needs its
 * lease renewed.
 */
final class RelayLoop {
  private static final long PAUSE_NANOS = 500_000_000;
  private static final long TIMEOUT_TICK_NANOS = 20_000_000;

  /** Runs a round on a connection, and says whether it could. */
  private final BooleanSupplier round;

  private final Leasing leasing;
  private final BooleanSupplier hasTimeout;
  private final Runnable onEnd;
  private final Thread thread = Threads.daemon("outbox-relay", this::run);
  private @Nullable Thread watchdog;
  private volatile boolean stopped;
  private volatile boolean ended;

  RelayLoop(Leasing leasing, BooleanSupplier round, BooleanSupplier hasTimeout, Runnable onEnd) {
    this.leasing = leasing;
    this.round = round;
    this.hasTimeout = hasTimeout;
    this.onEnd = onEnd;
  }

  void start() {
    thread.start();
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  /** Waits until the running deliveries have ended and are recorded, for at most so long. */
  void stop(long nanos) {
    stopped = true;
    wake();
    Threads.join(thread, TimeUnit.NANOSECONDS.toMillis(nanos));
  }

  private void run() {
    try {
      while (!stopped || leasing.hasLeases()) {
        // Some applications interrupt every thread.
        Thread.interrupted();
        if (!leasing.hasWork()) {
          if (!stopped || leasing.hasLeases()) {
            LockSupport.parkNanos(leasing.nanosToRest());
          }
        } else if (!round.getAsBoolean()) {
          pause();
        }
        if (watchdog == null && hasTimeout.getAsBoolean()) {
          // Apart from this thread, which may be waiting for a connection that a hung listener has.
          watchdog = Threads.daemon("outbox-timeout", this::watch);
          watchdog.start();
        }
      }
    } finally {
      ended = true;
      onEnd.run();
    }
  }

  private void pause() {
    long end = System.nanoTime() + PAUSE_NANOS;
    if (stopped) {
      leasing.forgetEnded();
    }
    while (end - System.nanoTime() > 0
        && (!stopped || leasing.hasLeases())
        && !Thread.interrupted()) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }

  private void watch() {
    while (!ended) {
      Thread.interrupted();
      leasing.enforceTimeout();
      LockSupport.parkNanos(TIMEOUT_TICK_NANOS);
    }
  }
}
