package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The deliveries that wait for one transaction. Its source drives it, on that one's thread. */
public final class Hold {
  /** How a transaction ended. */
  public enum End {
    COMMITTED(Reasons.COMMITTED),
    ROLLED_BACK(Reasons.ROLLED_BACK),
    UNKNOWN(Reasons.OUTCOME_UNKNOWN);

    public final String reason;

    End(String reason) {
      this.reason = reason;
    }

    /** Whether a listener with this phase runs; one with none waits for a commit. */
    boolean admits(@Nullable Phase phase) {
      return phase == Phase.AFTER_COMPLETION
          || this == (phase == Phase.AFTER_ROLLBACK ? ROLLED_BACK : COMMITTED);
    }
  }

  /** Something that waits. Exactly one of its two actions follows. */
  interface Entry {
    void release();

    default void drop(String reason) {}

    default @Nullable Phase phase() {
      return null;
    }
  }

  final Thread thread = Thread.currentThread();

  /** How many deliveries each listener has here. Other threads read it. */
  final Map<Target, Long> counts = new ConcurrentHashMap<>();

  private final PendingDeliveries pendingDeliveries;
  private final List<Entry> entries = new ArrayList<>();
  private final IdentityHashMap<Object, Integer> savepoints = new IdentityHashMap<>(2);
  private @Nullable End end;

  Hold(PendingDeliveries pendingDeliveries) {
    this.pendingDeliveries = pendingDeliveries;
  }

  /**
   * What is published after the end, by the transaction's last callbacks, shares its fate at once.
   */
  void add(Entry entry) {
    if (end != null) {
      resolve(entry, end);
      return;
    }
    entries.add(entry);
    if (entry instanceof MovedDelivery moved) {
      counts.merge(moved.target, 1L, Long::sum);
    }
  }

  boolean concerns(Strands listenerObject) {
    return counts.keySet().stream().anyMatch(target -> target.strands == listenerObject);
  }

  public void savepoint(Object savepoint) {
    savepoints.put(savepoint, entries.size());
  }

  /** A savepoint that it has not seen is older than the hold, and so than all that it has. */
  public void rollBackTo(Object savepoint) {
    int mark = savepoints.getOrDefault(savepoint, 0);
    for (ListIterator<Entry> later = entries.listIterator(mark); later.hasNext(); ) {
      Entry entry = later.next();
      // The other phases speak of the transaction as a whole.
      if (!End.ROLLED_BACK.admits(entry.phase())) {
        later.set(() -> {});
        if (entry instanceof MovedDelivery moved) {
          counts.computeIfPresent(moved.target, (unused, count) -> count == 1 ? null : count - 1);
        }
        entry.drop(Reasons.SAVEPOINT);
      }
    }
  }

  /** Only the first call counts. One entry's failure does not keep the others waiting. */
  public void end(End how) {
    if (end != null) {
      return;
    }
    end = how;
    RuntimeException failure = null;
    try {
      for (Entry entry : entries) {
        try {
          resolve(entry, how);
        } catch (RuntimeException thrown) {
          failure = failure == null ? thrown : failure;
        }
      }
    } finally {
      entries.clear();
      savepoints.clear();
      counts.clear();
      pendingDeliveries.forget(this);
    }
    if (failure != null) {
      throw failure;
    }
  }

  private static void resolve(Entry entry, End end) {
    if (end.admits(entry.phase())) {
      entry.release();
    } else {
      entry.drop(end.reason);
    }
  }
}
