package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.trace.Span;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a source says of one delivery. It holds the application's objects, so nobody may keep it.
 */
public interface Call {
  /** The user's event, or the payload. */
  Object event();

  Target target();

  Span publication();

  /** The application's class loader. */
  @Nullable ClassLoader loader();

  /** The Spring context that owns the listener, or else the one that published; null if neither. */
  @Nullable Object context();

  /** Of the application that publishes. */
  ContextCarrier carrier();

  /**
   * Whether the thread is in the last callbacks of a transaction that has committed or rolled back.
   */
  boolean isAfterTransaction();

  /**
   * Whether the event marks a step in the life of a context, so that no rule moves its deliveries.
   */
  boolean isLifecycle();

  /** Whether the thread is in a transaction that has not ended. */
  boolean isInTransaction();

  /**
   * Tells the observer whether that transaction has committed what was published now, as soon as
   * that is known.
   */
  void afterTransaction(Consumer<Boolean> observer);
}
