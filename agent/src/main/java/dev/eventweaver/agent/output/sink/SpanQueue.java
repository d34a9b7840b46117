package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.trace.Span;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Carries spans from the application's threads to a thread of its own, or counts them dropped. */
public final class SpanQueue {
  /** What runs on the queue's thread. */
  public interface Worker {
    void take(Span span);

    /** Called after each batch, and many times a second when there is none. */
    void tick(long droppedInAll);

    /** The last call. */
    void finish();
  }

  public static final double ROOM_FOR_NEW_TREES = 0.875;

  private static final int BATCH = 2048;
  private static final long POLL_NANOS = 25_000_000;
  private static final int POLLS_FOR_A_SLOT = 80;
  private static final long STALL_MILLIS = 3_000;

  /** A span takes about 200 bytes, but a failed one may carry 4 kB of message. */
  private static final long HEAP_PER_SLOT = 8192;

  private final RingBuffer<Span> ring;
  private final Worker worker;
  private final Thread thread;
  private final LongAdder dropped = new LongAdder();
  private volatile boolean stopped;

  /** Holds at most this many spans, and fewer in a small heap. */
  public SpanQueue(String name, int capacity, Worker worker) {
    long affordable = Math.max(2 * BATCH, Runtime.getRuntime().maxMemory() / HEAP_PER_SLOT);
    ring = new RingBuffer<>((int) Math.min(capacity, affordable));
    this.worker = worker;
    thread = Threads.daemon(name, this::run);
  }

  /** Does nothing a second time. */
  public synchronized void start() {
    if (thread.getState() == Thread.State.NEW) {
      thread.start();
    }
  }

  /** Never blocks, and wakes the thread only once for a whole batch. False if it was dropped. */
  public boolean offer(Span span) {
    if (stopped) {
      return false;
    }
    long position = ring.offer(span);
    if (position == RingBuffer.FULL) {
      dropped.increment();
      return false;
    }
    if (position % BATCH == BATCH - 1) {
      LockSupport.unpark(thread);
    }
    return true;
  }

  /** How full the queue is, from 0 to 1. */
  public double fill() {
    return ring.fill();
  }

  /** Whether a new tree may begin. The last of the room is for those that have, to end whole. */
  public boolean hasRoom() {
    return ring.fill() < ROOM_FOR_NEW_TREES;
  }

  /** Counts a span of a tree for which there was no room. */
  public void drop() {
    dropped.increment();
  }

  public long dropped() {
    return dropped.sum();
  }

  /** The warning for an output that lacks dropped spans. */
  public static String shortfall(String output, long dropped) {
    return output
        + " lacks "
        + Text.count(dropped, "record", "records")
        + " that came faster than they could be written. Thin the trace with sample= or filter=.";
  }

  /** Waits for the worker to finish, for as long as it makes progress. */
  public void stop() {
    stop(STALL_MILLIS);
  }

  /** The same for a worker that may rightly take this long over one step. */
  public void stop(long stallMillis) {
    stopped = true;
    LockSupport.unpark(thread);
    if (Thread.currentThread().equals(thread)) {
      return;
    }
    long before;
    do {
      before = ring.taken();
      Threads.join(thread, stallMillis);
    } while (thread.isAlive() && ring.taken() > before);
    if (thread.isAlive()) {
      // The log may be the very output that is stuck.
      Thread messenger = Threads.daemon("trace-stuck", this::reportStuck);
      messenger.start();
      Threads.join(messenger, STALL_MILLIS / 10);
    }
  }

  private void reportStuck() {
    Log.warn(
        "The output of "
            + thread.getName()
            + " is stuck, so the trace is incomplete, with "
            + Text.count(ring.accepted() - ring.taken(), "record", "records")
            + " still waiting. Check the disk, or whatever reads that output.");
  }

  private void run() {
    try {
      int polls = 0;
      long end = Long.MAX_VALUE;
      while (ring.taken() < end) {
        boolean claimed = ring.taken() < ring.accepted();
        int count = batch();
        polls = count == 0 && claimed ? polls + 1 : 0;
        if (polls == POLLS_FOR_A_SLOT) {
          // Its producer's stack overflowed between the claim and the store.
          ring.advance();
          dropped.increment();
          polls = 0;
        }
        if (stopped && end == Long.MAX_VALUE) {
          end = ring.accepted();
        } else if (count < BATCH && ring.taken() < end) {
          LockSupport.parkNanos(POLL_NANOS);
        }
      }
      worker.tick(dropped.sum());
    } finally {
      stopped = true;
      worker.finish();
    }
  }

  private int batch() {
    // A stray interrupt would close a file channel, and turn the wait into a spin.
    Thread.interrupted();
    int count = 0;
    for (Span span; count < BATCH && (span = ring.poll()) != null; count++) {
      worker.take(span);
    }
    worker.tick(dropped.sum());
    return count;
  }
}
