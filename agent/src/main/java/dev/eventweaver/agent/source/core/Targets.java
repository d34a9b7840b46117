package dev.eventweaver.agent.source.core;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.lang.reflect.Type;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Translates core's subscriptions into the agent's terms. */
final class Targets {
  /** Core 0.1.0 lacks the methods by which a delivery is held, dropped or repeated. */
  static final boolean IS_CURRENT =
      Arrays.stream(Port.class.getMethods())
          .anyMatch(method -> method.getName().equals("afterTransaction"));

  private Targets() {}

  /** The subscription's one target. */
  static Target of(Subscription subscription, Dispatcher dispatcher) {
    if (subscription.attachment() instanceof Target known) {
      return known;
    }
    synchronized (subscription) {
      if (subscription.attachment() instanceof Target known) {
        return known;
      }
      Object listener = IS_CURRENT ? subscription.listener() : null;
      Target target =
          dispatcher.target(describe(subscription), "", listener != null ? listener : subscription);
      subscription.attach(target);
      return target;
    }
  }

  static ListenerInfo describe(Subscription subscription) {
    String pinned =
        subscription.phase() != null
            ? Reasons.TRANSACTIONAL
            : subscription.supportsAsyncExecution() ? null : Reasons.DECLINES_ASYNC;
    return new ListenerInfo(
        subscription.name(),
        subscription.listenerClass().getName(),
        subscription.eventTypes().stream().map(Type::getTypeName).toList(),
        subscription.order(),
        subscription.condition(),
        subscription.phase(),
        subscription.async(),
        pinned,
        subscription.listenerClass().getName().startsWith("dev.eventweaver."),
        "core",
        undeferrable(subscription, pinned),
        IS_CURRENT ? subscription.signature() : "");
  }

  private static @Nullable String undeferrable(Subscription subscription, @Nullable String pinned) {
    if (subscription.phase() == null || !IS_CURRENT) {
      return pinned;
    }
    return "BEFORE_COMMIT".equals(subscription.phase()) ? Reasons.BEFORE_COMMIT : null;
  }

  /** Whether a class is that of a lifecycle event, core's or Spring's. */
  static boolean isLifecycle(Class<?> event) {
    String name = event.getName();
    return name.startsWith("dev.eventweaver.Context")
        || name.startsWith("org.springframework.context.")
        || name.startsWith("org.springframework.boot.");
  }

  /** Whether it is one of the events that core's contexts publish about themselves. */
  static boolean isLifecycle(Object event) {
    return event.getClass().getName().startsWith("dev.eventweaver.Context");
  }
}
