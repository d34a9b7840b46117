package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.jvm.Threads;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether much time has passed, for the price of reading a field. Reading the clock takes
 * longer than a quick listener does.
 */
final class Ticker {
  private static final long TICK_NANOS = CountingSink.STALL_NANOS * 2 / 5;

  private volatile int ticks;
  private volatile @Nullable Thread thread;

  /** Reads the clock for a publication. */
  long exactly(Span publication) {
    publication.tick = ticks;
    publication.reading = System.nanoTime();
    return publication.reading;
  }

  /** A publication's last reading, which is renewed if there was a tick since. */
  long roughly(Span publication) {
    return publication.tick == ticks ? publication.reading : exactly(publication);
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

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only a change matters.
  private void tick() {
    while (Thread.currentThread().equals(thread)) {
      // A stray interrupt would turn the nap into a spin.
      Thread.interrupted();
      LockSupport.parkNanos(TICK_NANOS);
      ticks++;
    }
  }
}
