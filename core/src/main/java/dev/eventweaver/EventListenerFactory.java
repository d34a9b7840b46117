package dev.eventweaver;

import java.lang.reflect.Method;
import java.util.ServiceLoader;

/**
 * Makes the listener for a method, usually one with your own annotation, which is in turn annotated
 * with {@link EventListener}. Factories are found by {@link ServiceLoader} and asked in the order
 * of {@link Ordered} or {@link Order}.
 */
public interface EventListenerFactory {
  /** Whether this factory makes the listener for the method. */
  boolean supportsMethod(Method method);

  /**
   * Makes the listener, most easily by extending {@link ApplicationListenerMethodAdapter}.
   *
   * @param beanName the object's name in its context. An object that has none, or for a static
   *     method its class, gets a name that every context's {@code getBean} knows.
   * @param type the object's class
   * @param method the method, made accessible
   */
  ApplicationListener<?> createApplicationListener(String beanName, Class<?> type, Method method);
}
