package dev.eventweaver;

import dev.eventweaver.hub.PhaseSubscriber;
import dev.eventweaver.support.Arguments;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A listener that handles its events in a phase of the publisher's {@link TransactionScope}.
 *
 * <p>{@link TransactionalApplicationListenerAdapter} is the usual implementation. Another one calls
 * its callbacks itself, from {@link #processEvent}.
 *
 * @param <E> the type of its events
 */
public interface TransactionalApplicationListener<E extends ApplicationEvent>
    extends ApplicationListener<E>, Ordered {
  /** Has the event wait for the phase. Outside a transaction it does nothing. */
  @Override
  default void onApplicationEvent(E event) {
    new PhaseSubscriber(Global.MULTICASTER.hub, this).enrol(Arguments.required(event, "event"));
  }

  /** Does the listener's work, when the phase has come. */
  void processEvent(E event);

  /** Adds code to run around each {@link #processEvent} that a transaction causes. */
  void addCallback(SynchronizationCallback callback);

  /** When the listener runs. */
  default TransactionPhase getTransactionPhase() {
    return TransactionPhase.AFTER_COMMIT;
  }

  /** The listener's name in traces and rules, or empty for the usual one. */
  default String getListenerId() {
    return "";
  }

  @Override
  default int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  /** False, because only the publishing thread knows the transaction. */
  @Override
  default boolean supportsAsyncExecution() {
    return false;
  }

  /** A listener that gives the consumer each payload that it can take, after the commit. */
  static <T> TransactionalApplicationListener<PayloadApplicationEvent<T>> forPayload(
      Consumer<T> consumer) {
    return forPayload(TransactionPhase.AFTER_COMMIT, consumer);
  }

  /** The same, in the given phase. */
  static <T> TransactionalApplicationListener<PayloadApplicationEvent<T>> forPayload(
      TransactionPhase phase, Consumer<T> consumer) {
    var adapter =
        new TransactionalApplicationListenerAdapter<>(ApplicationListener.forPayload(consumer));
    adapter.setTransactionPhase(phase);
    return adapter;
  }

  /** Runs around the listener's work, on the same thread. */
  interface SynchronizationCallback {
    /** Called before it. */
    default void preProcessEvent(ApplicationEvent event) {}

    /** Called after it, with what it threw, if anything. */
    default void postProcessEvent(ApplicationEvent event, @Nullable Throwable failure) {}
  }
}
