package dev.eventweaver;

import dev.eventweaver.dispatch.PhaseQueue;
import java.util.Objects;

/**
 * Tells {@link TransactionalEventListener}s about a transaction on the calling thread.
 *
 * <pre>{@code
 * try (var scope = TransactionScope.begin(connection::commit, connection::rollback)) {
 *   Events.publishEvent(new OrderPlaced(42));
 *   scope.commit();
 * }
 * }</pre>
 *
 * <p>A scope begun inside another is a transaction of its own.
 *
 * @param <X> what committing and rolling back can throw
 */
public final class TransactionScope<X extends Exception> implements AutoCloseable {
  private final Action<? extends X> commit;
  private final Action<? extends X> rollback;
  private final PhaseQueue transaction = PhaseQueue.begin();
  private boolean ended;

  private TransactionScope(Action<? extends X> commit, Action<? extends X> rollback) {
    this.commit = commit;
    this.rollback = rollback;
  }

  /** Begins a scope that commits and rolls back through the given actions. */
  public static <X extends Exception> TransactionScope<X> begin(
      Action<? extends X> commit, Action<? extends X> rollback) {
    return new TransactionScope<>(
        Objects.requireNonNull(commit, "commit"), Objects.requireNonNull(rollback, "rollback"));
  }

  /** Begins a scope with no resource behind it. */
  public static TransactionScope<RuntimeException> begin() {
    return begin(() -> {}, () -> {});
  }

  /** Whether the calling thread is in a scope. */
  public static boolean isActive() {
    return PhaseQueue.current() != null;
  }

  /**
   * Runs the before-commit listeners, commits, and runs the later listeners, whose failures are
   * only logged. If this throws, the scope is still open, and {@link #close} rolls back.
   */
  public void commit() throws X {
    checkInnermost();
    transaction.beforeCommit();
    try {
      transaction.setCommitting(true);
      commit.run();
    } catch (Throwable failure) {
      transaction.setCommitting(false);
      throw failure;
    }
    ended = true;
    transaction.complete(true);
  }

  /** Rolls back, and runs the listeners for that even if rolling back fails. */
  public void rollback() throws X {
    checkInnermost();
    ended = true;
    try {
      rollback.run();
    } finally {
      transaction.complete(false);
    }
  }

  /** Rolls back unless the scope has ended. */
  @Override
  public void close() throws X {
    if (!ended) {
      rollback();
    }
  }

  private void checkInnermost() {
    if (ended || PhaseQueue.current() != transaction) {
      throw new IllegalStateException(
          ended
              ? "This transaction scope has ended. Begin a new one."
              : "End a transaction scope on the thread that began it, after any scope inside it.");
    }
  }

  /**
   * A commit or a rollback.
   *
   * @param <X> what it can throw
   */
  @FunctionalInterface
  public interface Action<X extends Exception> {
    /** Does it. */
    void run() throws X;
  }
}
