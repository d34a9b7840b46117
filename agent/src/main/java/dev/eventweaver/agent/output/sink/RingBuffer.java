package dev.eventweaver.agent.output.sink;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A bounded, lock-free queue from any number of threads to one.
 *
 * <p>The slots come in chunks, and a used chunk is replaced, not cleared. So a producer that stores
 * late, into a slot that was given up, overwrites nothing.
 */
final class RingBuffer<T> {
  static final long FULL = -1;

  private static final int CHUNK_BITS = 9;
  private static final int CHUNK = 1 << CHUNK_BITS;

  // Positions: of the next claim, of the first that has no room, and of the next item to take.
  private final AtomicLong tail = new AtomicLong();
  private volatile long limit;
  private volatile long head;
  private final AtomicReferenceArray<@Nullable AtomicReferenceArray<@Nullable T>> chunks;

  /** The capacity is rounded down to a power of two, and must hold a chunk. */
  RingBuffer(int capacity) {
    chunks = new AtomicReferenceArray<>(Integer.highestOneBit(capacity) / CHUNK);
    limit = (long) chunks.length() * CHUNK;
  }

  /** Returns how many items were accepted before this one, or {@link #FULL}. */
  long offer(T item) {
    while (true) {
      long position = tail.get();
      if (position >= limit) {
        return FULL;
      }
      // Found before the claim, so that next to nothing can fail between that and the store.
      AtomicReferenceArray<@Nullable T> chunk = chunks.get(indexOf(position));
      if (chunk == null) {
        chunks.compareAndSet(indexOf(position), null, new AtomicReferenceArray<>(CHUNK));
      } else if (tail.compareAndSet(position, position + 1)) {
        chunk.setRelease((int) position & (CHUNK - 1), item);
        return position;
      }
    }
  }

  /** For the consumer: the next item, or null if there is none or it is not stored yet. */
  @Nullable T poll() {
    AtomicReferenceArray<@Nullable T> chunk = chunks.get(indexOf(head));
    T item = chunk == null ? null : chunk.getAcquire((int) head & (CHUNK - 1));
    if (item != null) {
      advance();
    }
    return item;
  }

  /** For the consumer: passes the next claimed slot, filled or not. A late store does no harm. */
  void advance() {
    long passed = head;
    if ((passed + 1) % CHUNK == 0) {
      // In this order, so that a producer who passes the new limit cannot find the used chunk.
      chunks.set(indexOf(passed), null);
      limit = passed + 1 + (long) chunks.length() * CHUNK;
    }
    head = passed + 1;
  }

  private int indexOf(long position) {
    return (int) (position >> CHUNK_BITS) & (chunks.length() - 1);
  }

  /** The share of the slots that are in use, to within a chunk. */
  double fill() {
    return 1 - (double) (limit - tail.get()) / (chunks.length() * CHUNK);
  }

  long accepted() {
    return tail.get();
  }

  long taken() {
    return head;
  }
}
