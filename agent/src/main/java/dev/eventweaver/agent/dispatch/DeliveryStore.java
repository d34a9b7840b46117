package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.rule.Route;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the deliveries of {@code outbox=} and {@code durable=} go. A strand is compared by
 * identity, unless there is a key: then that is the strand.
 */
public interface DeliveryStore {
  /** On the publisher: takes a copy of the event as it is now, and stores nothing yet. */
  NewRow prepare(Call call, Route route, @Nullable Object key, Object strand) throws Refusal;

  /**
   * Why a delivery's event or context could not be stored; null if both could. It stores and opens
   * nothing.
   */
  @Nullable String whyUnstorable(Call call);

  /**
   * A delivery that is ready to be stored, in one of two ways. Either may throw {@link
   * PublisherFailure}.
   */
  interface NewRow {
    /**
     * Inserts it in the calling thread's transaction. False if there is none that could take it.
     */
    boolean join() throws Refusal;

    /** Inserts and commits it apart from the application's transactions. */
    void write() throws Refusal;

    /** It will be written after the publication has ended, if at all. */
    void postponed();

    /** Whether {@link #write} takes a connection from the application's pool. */
    boolean needsPool();
  }

  /**
   * Before a delivery that is not stored, so that it overtakes no row of its strand.
   *
   * @return false if this thread cannot wait for those rows
   */
  boolean awaitStrand(Call call, @Nullable Object key, Object strand);

  /** The strand of the stored delivery that the calling thread is running, if it is. */
  @Nullable Object strandOfThread();

  /** While a listener that is being closed is still registered. The caller may hold its monitor. */
  void beforeClose(List<Target> targets, Object listener);

  /** After each change of the rules, under no lock of the dispatcher's. */
  default void rulesChanged() {}

  /** Carries an exception for the publisher past the guard against the agent's own faults. */
  final class PublisherFailure extends RuntimeException {
    private final RuntimeException forPublisher;

    public PublisherFailure(RuntimeException forPublisher) {
      super(null, forPublisher, false, false);
      this.forPublisher = forPublisher;
    }

    public RuntimeException forPublisher() {
      return forPublisher;
    }
  }
}
