package dev.eventweaver;

import java.io.Closeable;
import org.jspecify.annotations.Nullable;

/** A context as its owner sees it: with the means to set it up, and to take it through its life. */
public interface ConfigurableApplicationContext extends ApplicationContext, Closeable {
  /** Sets the context's id. */
  void setId(String id);

  /** Sets where events go on to, and where unknown names are looked up, before the refresh. */
  void setParent(@Nullable ApplicationContext parent);

  /** Adds a listener to this context's multicaster. */
  void addApplicationListener(ApplicationListener<?> listener);

  /** Removes a listener from this context's multicaster. */
  void removeApplicationListener(ApplicationListener<?> listener);

  /**
   * Delivers the early events, then publishes a {@link ContextRefreshedEvent}. If a listener fails
   * on one early event, the others are still delivered before the failure is thrown.
   */
  void refresh();

  /** Publishes a {@link ContextStartedEvent}. */
  void start();

  /** Publishes a {@link ContextStoppedEvent}. */
  void stop();

  /** Whether the context is refreshed or started, and not since stopped or closed. */
  boolean isRunning();

  /** Whether events flow: the context is refreshed, or is the global one, and is not closed. */
  boolean isActive();

  /** Whether the context has been closed. */
  boolean isClosed();

  /**
   * Publishes a {@link ContextClosedEvent} and removes all listeners, once. A context that was
   * never refreshed delivers its early events instead.
   */
  @Override
  void close();
}
