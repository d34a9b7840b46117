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
    UNKNOWN(Reasons.OUTCOME_UNKNOWN),
    /** The publisher's part went well, in a transaction whose end nobody will report. */
    UNREPORTED(Reasons.OUTCOME_UNREPORTED);

    public final String reason;

    End(String reason) {
      this.reason = reason;
    }

    /** Whether a listener with this phase runs; one with none waits for a commit. */
    boolean admits(@Nullable Phase phase) {
      return phase == Phase.AFTER_COMPLETION
          || (phase == null && this == UNREPORTED)
          || this == (phase == Phase.AFTER_ROLLBACK ? ROLLED_BACK : COMMITTED);
    }
  }

  /** Something that waits. Exactly one of its two actions follows. */
  interface Entry {
    void release();

    default void drop(String reason) {}

    /** Takes the last place in its strand if that has a key, or if {@code anyStrand}. */
    default void reserve(boolean anyStrand) {}

    /** Gives up a place that it has not used. */
    default void unreserve() {}

    /** After all are released, so that no place stays reserved while the publisher waits. */
    default void throttle() {}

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
  private boolean committing;

  Hold(PendingDeliveries pendingDeliveries) {
    this.pendingDeliveries = pendingDeliveries;
  }

  /**
   * What is published after the end, by the transaction's last callbacks, shares its fate at once.
   */
  void add(Entry entry) {
    if (end != null) {
      resolve(entry, end);
      entry.throttle();
      return;
    }
    entries.add(entry);
    if (committing) {
      entry.reserve(false);
    }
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

  /**
   * The commit is next. Its locks end before the agent hears of its outcome, so this is the time to
   * fix the order among transactions. A later call fixes it anew, as after a flush.
   *
   * @param anyStrand whether one thread's holds may end out of order, so that not only keys need
   *     this
   */
  public void beginCommit(boolean anyStrand) {
    committing = true;
    entries.forEach(entry -> entry.reserve(anyStrand));
  }

  /** The commit has failed, and the transaction is still open. */
  public void abortCommit() {
    committing = false;
    entries.forEach(Entry::unreserve);
  }

  /** Only the first call counts. One entry's failure does not keep the others waiting. */
  public void end(End how) {
    if (end != null) {
      return;
    }
    end = how;
    RuntimeException failure = null;
    int resolved = 0;
    try {
      for (; resolved < entries.size(); resolved++) {
        try {
          resolve(entries.get(resolved), how);
        } catch (RuntimeException thrown) {
          failure = failure == null ? thrown : failure;
        }
      }
      entries.forEach(Entry::throttle);
    } finally {
      // After an Error, the places that are left would stop their strands for good.
      entries.subList(resolved, entries.size()).forEach(Entry::unreserve);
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
