package dev.eventweaver;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Keeps listeners and delivers events to them. It may be changed at any time, from any thread. */
public interface ApplicationEventMulticaster {
  /** Adds a listener, unless that very object is there already. */
  void addApplicationListener(ApplicationListener<?> listener);

  /** Adds a named listener, which is created when the first event for it is published. */
  void addApplicationListenerBean(String listenerBeanName);

  /** Removes a listener. */
  void removeApplicationListener(ApplicationListener<?> listener);

  /** Removes a named listener, created or not. */
  void removeApplicationListenerBean(String listenerBeanName);

  /**
   * Removes the listeners that match. A listener method or typed lambda is shown to the predicate
   * as a {@link GenericApplicationListener} with its id.
   */
  void removeApplicationListeners(Predicate<ApplicationListener<?>> predicate);

  /** Removes the named listeners whose names match. */
  void removeApplicationListenerBeans(Predicate<String> predicate);

  /** Removes every listener. */
  void removeAllListeners();

  /** Delivers an event. */
  void multicastEvent(ApplicationEvent event);

  /** Delivers an event as one of the given type, or of its own if that is null. */
  void multicastEvent(ApplicationEvent event, @Nullable ResolvableType eventType);
}
