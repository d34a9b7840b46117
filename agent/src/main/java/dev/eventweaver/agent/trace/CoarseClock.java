package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.jvm.Threads;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The clock for deliveries that are not timed, which only has to show a stall. In a flood a thread
 * ticks, and the clock is read once for each tick. Otherwise it is read each time, which costs less
 * than waking that thread.
 */
final class CoarseClock {
  private static final long TICK_NANOS = CountingSink.STALL_NANOS * 2 / 5;

  /** After so many the thread rests, and a flood that lasts has to wake it again. */
  private static final int TICKS_IN_A_ROW = 500;

  // About where a tick costs as much as the readings that it saves.
  private static final int FLOOD_DELIVERIES = 4096;
  private static final long FLOOD_NANOS = 20_000_000;

  private static final int RESTING = 0;

  private volatile int ticks = RESTING;
  private volatile @Nullable Thread thread;

  // Threads race on these, which at worst starts the ticks late, or needlessly.
  private int deliveries;
  private long countedSince;

  /** Reads the clock for a publication. */
  long exactly(Span publication) {
    publication.tick = ticks;
    publication.reading = System.nanoTime();
    return publication.reading;
  }

  /** A publication's last reading, unless that may be more than a tick old. */
  long roughly(Span publication) {
    int last = publication.tick;
    return last == ticks && last != RESTING ? publication.reading : exactly(publication);
  }

  /** Hears of a delivery that is timed on behalf of so many. */
  void sampled(int period, long now) {
    if (ticks != RESTING) {
      return;
    }
    deliveries += period;
    if (deliveries >= FLOOD_DELIVERIES) {
      if (now - countedSince < FLOOD_NANOS) {
        LockSupport.unpark(thread);
      }
      deliveries = 0;
      countedSince = now;
    }
  }

  synchronized void run(boolean wanted) {
    Thread running = thread;
    if (wanted && running == null) {
      running = Threads.daemon("trace-clock", this::tick);
      thread = running;
      running.start();
    } else if (!wanted && running != null) {
      thread = null;
      LockSupport.unpark(running);
      Threads.join(running, 1_000);
    }
  }

  private void tick() {
    // It is odd, and so never RESTING.
    int next = 1;
    while (isWanted()) {
      LockSupport.park();
      for (int i = 0; i < TICKS_IN_A_ROW && isWanted(); i++) {
        next += 2;
        ticks = next;
        LockSupport.parkNanos(TICK_NANOS);
      }
      ticks = RESTING;
    }
  }

  private boolean isWanted() {
    // A stray interrupt would turn each wait into a spin.
    Thread.interrupted();
    return Thread.currentThread().equals(thread);
  }
}
