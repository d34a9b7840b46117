package dev.eventweaver.declaration;

import dev.eventweaver.EventListenerFactory;
import dev.eventweaver.Ordered;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;

/** Finds the application's {@link EventListenerFactory} services. */
final class Factories {
  private Factories() {}

  /** The factories for a listener class, in order. */
  static List<EventListenerFactory> visibleTo(Class<?> type) {
    List<EventListenerFactory> factories = new ArrayList<>();
    try {
      for (EventListenerFactory factory :
          ServiceLoader.load(EventListenerFactory.class, type.getClassLoader())) {
        factories.add(factory);
      }
    } catch (ServiceConfigurationError e) {
      throw new IllegalArgumentException(
          type.getName()
              + " cannot listen: an EventListenerFactory does not load. Correct its entry in"
              + " META-INF/services.",
          e);
    }
    if (factories.size() > 1) {
      factories.sort(Comparator.comparingInt(Factories::orderOf));
    }
    return factories;
  }

  private static int orderOf(EventListenerFactory factory) {
    return factory instanceof Ordered ordered
        ? ordered.getOrder()
        : ListenerInterface.orderOf(factory.getClass());
  }
}
