package dev.eventweaver.spi;

import java.lang.reflect.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One listener method of one object, as registered. No method here runs application code. */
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
}
