package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.ref.WeakReference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.support.AbstractApplicationContext;

/** What the agent knows about one context, from its refresh to its close. */
final class ContextState {
  private static final int MAX_EARLY_EVENTS = 1_000;

  final String id;

  /** The loader of its beans, which tells one application in a server from another. */
  final WeakReference<@Nullable ClassLoader> loader;

  /** Its listeners that were delivered to, and so may have queues. */
  final WeakIdentityMap<ListenerInfo, Boolean> listeners = new WeakIdentityMap<>();

  volatile boolean refreshing;

  /** Whether its {@code @EventListener} methods are yet to be registered. */
  volatile boolean awaitsMethods;

  volatile boolean multicasterJudged;
  volatile boolean closing;
  volatile boolean destroying;

  /** The listeners whose queues outlasted the drain time as it closed. */
  volatile Set<String> overdue = Set.of();

  private final Set<String> earlyEvents = ConcurrentHashMap.newKeySet();

  ContextState(AbstractApplicationContext context) {
    id = String.valueOf(context.getId());
    ConfigurableListableBeanFactory factory = BeanView.factoryOf(context);
    loader =
        new WeakReference<>(
            factory == null ? context.getClassLoader() : factory.getBeanClassLoader());
  }

  void publishedEarly(String event) {
    if (earlyEvents.size() < MAX_EARLY_EVENTS) {
      earlyEvents.add(event);
    }
  }

  boolean wasPublishedEarly(String event) {
    return earlyEvents.contains(event);
  }
}
