package dev.eventweaver.agent.source.spring.guest.context;

import dev.eventweaver.agent.dispatch.ContainerShutdown;
import dev.eventweaver.agent.dispatch.Dispatcher;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.support.AbstractApplicationContext;

/** What the agent knows about one context, from its refresh to its close. */
public final class ContextState {
  private static final int MAX_EVENTS = 1_000;

  public final String id;

  /** The loader of its beans, which tells one application in a server from another. */
  public final WeakReference<@Nullable ClassLoader> loader;

  public final ContainerShutdown closing;

  public volatile boolean refreshing;

  /** Whether its {@code @EventListener} methods are yet to be registered. */
  public volatile boolean awaitsMethods;

  public volatile boolean closed;

  /** Whether its refresh has yet to destroy the beans of the life before. */
  public volatile boolean replacing;

  private final Set<String> earlyEvents = ConcurrentHashMap.newKeySet();
  private final Set<String> lifecycleEvents = ConcurrentHashMap.newKeySet();
  private final Map<String, Boolean> listenedTo = new ConcurrentHashMap<>();

  ContextState(AbstractApplicationContext context, Dispatcher dispatcher) {
    id = String.valueOf(context.getId());
    closing = new ContainerShutdown(dispatcher, "the context " + id);
    ConfigurableListableBeanFactory factory = BeanView.factoryOf(context);
    loader =
        new WeakReference<>(
            factory == null ? context.getClassLoader() : factory.getBeanClassLoader());
  }

  public void publishedEarly(String event) {
    if (earlyEvents.size() < MAX_EVENTS) {
      earlyEvents.add(event);
    }
  }

  public void sentLifecycle(String event) {
    lifecycleEvents.add(event);
  }

  /** Whether the agent saw it publish a lifecycle event of this class. */
  public boolean hasSent(String event) {
    return lifecycleEvents.contains(event);
  }

  public boolean wasPublishedEarly(String event) {
    return earlyEvents.contains(event);
  }

  /**
   * Whether some listener must hear events of this class. The search is dear, so it is made once.
   */
  public boolean isListenedTo(String event, BooleanSupplier search) {
    Boolean known = listenedTo.get(event);
    if (known == null) {
      known = listenedTo.size() < MAX_EVENTS && search.getAsBoolean();
      if (!refreshing && listenedTo.size() < MAX_EVENTS) {
        listenedTo.put(event, known);
      }
    }
    return known;
  }
}
