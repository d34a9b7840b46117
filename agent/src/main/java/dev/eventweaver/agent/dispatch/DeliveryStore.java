package dev.eventweaver.agent.dispatch;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where durable deliveries go. A strand is compared by identity, unless there is a key: then that
 * is the strand.
 */
public interface DeliveryStore {
  /**
   * On the publisher.
   *
   * @return null if the delivery is stored; else why it stays as written, as a clause
   * @throws Refused if the publisher has to fail
   */
  @Nullable String store(Call call, @Nullable Object key, Object strand);

  /**
   * Before a delivery that is no longer durable, so that it overtakes no row of its strand.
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
  final class Refused extends RuntimeException {
    private final RuntimeException forPublisher;

    public Refused(RuntimeException forPublisher) {
      super(null, forPublisher, false, false);
      this.forPublisher = forPublisher;
    }

    public RuntimeException forPublisher() {
      return forPublisher;
    }
  }
}
