package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Gives each strand of a listener object a number that means the same in every JVM. The hash is
 * part of the table's format. Two strands that share one merely take turns.
 */
public final class StrandIds {
  private static final long FNV_BASIS = 0xcbf29ce484222325L;
  private static final long FNV_PRIME = 0x100000001b3L;

  /** Sets this JVM's threads and requests apart from those of the others. */
  private final String run =
      ThreadLocalRandom.current().nextLong() + ":" + ProcessHandle.current().pid() + ":";

  private final KeyText keys = new KeyText(this::nameOfObject);
  private final AtomicLong count = new AtomicLong();
  private final WeakIdentityMap<Object, String> names = new WeakIdentityMap<>();

  /** On a worker, the strand of the row that it delivers. */
  final PerThread<Long> delivering = new PerThread<>();

  /**
   * The number of a delivery's strand.
   *
   * @param local the thread or request, which counts where there is no key
   */
  public long of(CallableListener callable, @Nullable Object key, Object local) {
    String strand = key != null ? "key:" + keys.of(key) : nameOf(local);
    String whole =
        callable.info().className() + "\n" + callable.target().instance() + "\n" + strand;
    long hash = FNV_BASIS;
    for (int i = 0; i < whole.length(); i++) {
      hash = (hash ^ whole.charAt(i)) * FNV_PRIME;
    }
    return Math.max(1, hash & Long.MAX_VALUE);
  }

  /** The strand of the row that the calling thread is delivering, if it is. */
  public @Nullable Long current() {
    return delivering.get();
  }

  /** What a durable listener publishes stays in its strand, whichever worker has it. */
  private String nameOf(Object local) {
    Long inherited = delivering.get();
    return inherited != null ? "after:" + inherited : nameOfObject(local);
  }

  private String nameOfObject(Object local) {
    String known = names.get(local);
    return known != null ? known : names.putIfAbsent(local, run + count.incrementAndGet());
  }
}
