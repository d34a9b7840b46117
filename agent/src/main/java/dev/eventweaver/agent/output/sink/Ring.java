package dev.eventweaver.agent.output.sink;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A bounded, lock-free queue from any number of threads to one.
 *
 * <p>The slots come in chunks, and a used chunk is replaced, not cleared. So under load producers
 * store into young arrays, which spares each store the garbage collector's costly barrier.
 */
final class Ring<T> {
  static final long FULL = -1;

  private static final int CHUNK_BITS = 9;
  private static final int CHUNK = 1 << CHUNK_BITS;

  // The counters lie on separate cache lines, so that the two sides do not slow each other.
  private static final int TAIL = 16;
  private static final int LIMIT = 17;
  private static final int HEAD = 32;

  private final AtomicLongArray counters = new AtomicLongArray(48);
  private final AtomicReferenceArray<@Nullable AtomicReferenceArray<@Nullable T>> chunks;

  /** The capacity is rounded down to a power of two, and must hold a chunk. */
  Ring(int capacity) {
    chunks = new AtomicReferenceArray<>(Integer.highestOneBit(capacity) / CHUNK);
    counters.set(LIMIT, (long) chunks.length() * CHUNK);
  }

  /** Returns how many items were accepted before this one, or {@link #FULL}. */
  long offer(T item) {
    while (true) {
      long tail = counters.get(TAIL);
      if (tail >= counters.get(LIMIT)) {
        return FULL;
      }
      // Found before the claim, so that next to nothing can fail between that and the store.
      AtomicReferenceArray<@Nullable T> chunk = chunks.get(indexOf(tail));
      if (chunk == null) {
        chunks.compareAndSet(indexOf(tail), null, new AtomicReferenceArray<>(CHUNK));
      } else if (counters.compareAndSet(TAIL, tail, tail + 1)) {
        chunk.setRelease((int) tail & (CHUNK - 1), item);
        return tail;
      }
    }
  }

  /** For the consumer: the next item, or null if there is none or it is not stored yet. */
  @Nullable T poll() {
    T item = peek(0);
    if (item != null) {
      advance();
    }
    return item;
  }

  /** For the consumer: the item so many after the next, which must be fewer than a chunk has. */
  @Nullable T peek(int ahead) {
    long position = counters.getPlain(HEAD) + ahead;
    AtomicReferenceArray<@Nullable T> chunk = chunks.get(indexOf(position));
    return chunk == null ? null : chunk.getAcquire((int) position & (CHUNK - 1));
  }

  /** For the consumer: passes the next claimed slot, filled or not. A late store does no harm. */
  void advance() {
    long head = counters.getPlain(HEAD);
    if ((head + 1) % CHUNK == 0) {
      // In this order, so that a producer who passes the new limit cannot find the used chunk.
      chunks.set(indexOf(head), null);
      counters.set(LIMIT, counters.get(LIMIT) + CHUNK);
    }
    counters.setRelease(HEAD, head + 1);
  }

  private int indexOf(long position) {
    return (int) (position >> CHUNK_BITS) & (chunks.length() - 1);
  }

  /**
   * The share of the slots that are in use, to within a chunk. It reads only the producers' line.
   */
  double fill() {
    return 1 - (double) (counters.get(LIMIT) - counters.get(TAIL)) / (chunks.length() * CHUNK);
  }

  long accepted() {
    return counters.get(TAIL);
  }

  long taken() {
    return counters.get(HEAD);
  }
}
