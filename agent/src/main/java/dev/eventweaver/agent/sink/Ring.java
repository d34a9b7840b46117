package dev.eventweaver.agent.sink;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** A bounded, lock-free queue from any number of threads to one. */
final class Ring<T> {
  static final long FULL = -1;

  // The counters lie on separate cache lines, so that the two sides do not slow each other.
  private static final int TAIL = 16;
  private static final int LIMIT = 17;
  private static final int HEAD = 32;

  private final AtomicLongArray counters = new AtomicLongArray(48);
  private final AtomicReferenceArray<@Nullable T> slots;
  private final int mask;

  /** The capacity is rounded down to a power of two. */
  Ring(int capacity) {
    slots = new AtomicReferenceArray<>(Integer.highestOneBit(capacity));
    mask = slots.length() - 1;
  }

  /** Returns how many items were accepted before this one, or {@link #FULL}. */
  long offer(T item) {
    while (true) {
      long tail = counters.get(TAIL);
      // The limit is the producers' copy of the head. A stale one is only ever too low.
      if (tail >= counters.get(LIMIT)) {
        long limit = counters.get(HEAD) + slots.length();
        if (tail >= limit) {
          return FULL;
        }
        counters.setRelease(LIMIT, limit);
      }
      if (counters.compareAndSet(TAIL, tail, tail + 1)) {
        slots.setRelease((int) tail & mask, item);
        return tail;
      }
    }
  }

  /** For the consumer: the next item, or null if there is none or it is not stored yet. */
  @Nullable T poll() {
    long head = counters.getPlain(HEAD);
    T item = slots.getAcquire((int) head & mask);
    if (item != null) {
      slots.setPlain((int) head & mask, null);
      counters.setRelease(HEAD, head + 1);
    }
    return item;
  }

  long accepted() {
    return counters.get(TAIL);
  }

  long taken() {
    return counters.get(HEAD);
  }
}
