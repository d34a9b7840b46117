package dev.eventweaver;

import java.util.function.Consumer;

/** A {@link SmartApplicationListener} that also sees events' type arguments. */
public interface GenericApplicationListener extends SmartApplicationListener {
  /** Whether to hear events of this type. The answer is cached. */
  boolean supportsEventType(ResolvableType eventType);

  @Override
  default boolean supportsEventType(Class<? extends ApplicationEvent> eventType) {
    return supportsEventType(ResolvableType.forClass(eventType));
  }

  /** A listener that gives the consumer the events of one class. */
  static <E extends ApplicationEvent> GenericApplicationListener forEventType(
      Class<E> eventType, Consumer<E> consumer) {
    return new GenericApplicationListener() {
      @Override
      public boolean supportsEventType(ResolvableType type) {
        return eventType.isAssignableFrom(type.toClass());
      }

      @Override
      public void onApplicationEvent(ApplicationEvent event) {
        consumer.accept(eventType.cast(event));
      }
    };
  }
}
