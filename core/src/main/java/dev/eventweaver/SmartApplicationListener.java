package dev.eventweaver;

import org.jspecify.annotations.Nullable;

/** A listener that chooses its events, order and id in code. */
public interface SmartApplicationListener extends ApplicationListener<ApplicationEvent>, Ordered {
  /** Whether to hear events of this class. The answer is cached. */
  boolean supportsEventType(Class<? extends ApplicationEvent> eventType);

  /** Whether to hear events from a source of this class. */
  default boolean supportsSourceType(@Nullable Class<?> sourceType) {
    return true;
  }

  @Override
  default int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  /** The listener's name in traces and rules, or empty for the usual one. */
  default String getListenerId() {
    return "";
  }
}
