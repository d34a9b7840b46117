package dev.eventweaver;

import dev.eventweaver.hub.UntypedSubscriber;
import dev.eventweaver.support.Arguments;
import java.util.function.Consumer;

/**
 * Hears the events of one type.
 *
 * @param <E> that type
 */
@FunctionalInterface
public interface ApplicationListener<E extends ApplicationEvent> extends java.util.EventListener {
  /** Handles an event. */
  void onApplicationEvent(E event);

  /** False keeps the listener on the publishing thread, despite a task executor or a rule. */
  default boolean supportsAsyncExecution() {
    return true;
  }

  /** A listener that gives the consumer each payload that it can take. */
  static <T> ApplicationListener<PayloadApplicationEvent<T>> forPayload(Consumer<T> consumer) {
    return new UntypedSubscriber.PayloadListener<>(Arguments.required(consumer, "consumer"));
  }
}
