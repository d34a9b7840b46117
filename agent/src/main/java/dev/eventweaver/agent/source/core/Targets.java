package dev.eventweaver.agent.source.core;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.spi.Subscription;
import java.lang.reflect.Type;

/** Translates core's subscriptions into the agent's terms. */
final class Targets {
  private Targets() {}

  /** The subscription's one target. */
  static Target of(Subscription subscription) {
    if (subscription.attachment() instanceof Target known) {
      return known;
    }
    synchronized (subscription) {
      if (subscription.attachment() instanceof Target known) {
        return known;
      }
      Target target = new Target(describe(subscription));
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
        "core");
  }

  /** Whether it is one of the events that core's contexts publish about themselves. */
  static boolean isLifecycle(Object event) {
    return event.getClass().getName().startsWith("dev.eventweaver.Context");
  }
}
