package dev.eventweaver.reflect;

import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Recognises reactive publishers, in whichever class loader has their library. */
public final class Publishers {
  private static final String PUBLISHER = "org.reactivestreams.Publisher";

  /** For each class that is a Reactive Streams publisher, that library's own bridge to the JDK. */
  private static final ClassCache<Optional<Method>> BRIDGES =
      new ClassCache<>() {
        @Override
        protected Optional<Method> compute(Class<?> type) {
          for (Class<?> supertype : Hierarchy.of(type)) {
            if (supertype.getName().equals(PUBLISHER)) {
              return Optional.of(bridgeOf(supertype));
            }
          }
          return Optional.empty();
        }
      };

  private Publishers() {}

  /** The object in the JDK's terms, or null if it is no publisher. */
  public static Flow.@Nullable Publisher<?> asFlow(Object object) {
    if (object instanceof Flow.Publisher<?> publisher) {
      return publisher;
    }
    Method bridge = BRIDGES.get(object.getClass()).orElse(null);
    try {
      return bridge == null ? null : (Flow.Publisher<?>) bridge.invoke(null, object);
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException("Cannot subscribe to a " + object.getClass().getName(), e);
    }
  }

  private static Method bridgeOf(Class<?> publisher) {
    try {
      return Class.forName("org.reactivestreams.FlowAdapters", true, publisher.getClassLoader())
          .getMethod("toFlowPublisher", publisher);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "Subscribing to a listener's result needs org.reactivestreams:reactive-streams 1.0.3 or"
              + " later. Upgrade it, or return a CompletionStage.",
          e);
    }
  }
}
