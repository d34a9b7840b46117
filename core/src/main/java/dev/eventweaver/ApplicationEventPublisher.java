package dev.eventweaver;

/** Publishes events. */
@FunctionalInterface
public interface ApplicationEventPublisher {
  /** Delivers an event, or any other object as a payload, to the listeners for its type. */
  void publishEvent(Object event);

  /** Delivers an event to the listeners for its type. */
  default void publishEvent(ApplicationEvent event) {
    publishEvent((Object) event);
  }
}
