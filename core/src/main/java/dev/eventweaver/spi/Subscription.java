package dev.eventweaver.spi;

import java.lang.reflect.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One listener method of one object, as registered. Only {@link #deliver} runs application code.
 */
public interface Subscription {
  /** The listener's id if it has one, else {@code shop.Mailer#onOrder}. */
  String name();

  /** The user's class. */
  Class<?> listenerClass();

  /** The declared event types, with their generics; for a payload, the payload's type. */
  List<Type> eventTypes();

  /** Whether an event or payload of this class, with no type provider, matches the declaration. */
  boolean matches(Class<?> eventClass);

  /** The position among other listeners; lower runs first. */
  int order();

  /** The condition's source text. */
  @Nullable String condition();

  /** The transaction phase, for a transactional listener. */
  @Nullable String phase();

  /** Whether the listener is marked {@code @Async}. */
  boolean async();

  /** Whether the listener allows being run on another thread. */
  boolean supportsAsyncExecution();

  /** Whatever the agent last passed to {@link #attach}. */
  @Nullable Object attachment();

  /** Stores the agent's own state for this subscription, visibly to all threads. */
  void attach(@Nullable Object attachment);

  /** Whether a transactional listener also runs outside a transaction. */
  default boolean runsWithoutTransaction() {
    return false;
  }

  /** The registered object if it exists now; for a static method, its class. */
  default @Nullable Object listener() {
    return null;
  }

  /** The method's parameter types, such as {@code (shop.OrderPlaced)}; empty without a method. */
  default String signature() {
    return "";
  }

  /**
   * Runs the listener on the calling thread, past any executor, transaction and error handler. Its
   * condition applies, its results are published and its failure is thrown. A stage or reactive
   * publisher that it returns is waited for, and its failure is thrown too. The interceptor is not
   * told of this delivery. Creates a lazy listener.
   *
   * @param event an event or a payload
   * @return false if it cannot be done: the listener is gone, does not take such an event, or
   *     decides for itself when and where it runs, as a factory's product may
   */
  default boolean deliver(Object event) {
    return false;
  }
}
