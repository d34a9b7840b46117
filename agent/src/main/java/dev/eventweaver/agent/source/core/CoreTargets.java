package dev.eventweaver.agent.source.core;

import dev.eventweaver.ApplicationListener;
import dev.eventweaver.PayloadApplicationEvent;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.Lambdas;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.option.HiddenNames;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Translates core's subscriptions into the agent's terms. */
final class CoreTargets {
  /** Core 0.1.0 lacks the methods by which a delivery is held, dropped or repeated. */
  static final boolean IS_CURRENT = portHas("afterTransaction");

  /** Core 0.2.0 does not say when a commit begins. */
  static final boolean REPORTS_COMMITS = portHas("whenCommitting");

  /** Starts the names of the events that core's contexts publish about themselves. */
  static final String OWN_LIFECYCLE = "dev.eventweaver.Context";

  final HiddenNames hiddenNames;

  private final Engine engine;
  private final Port port;

  /** What each untyped lambda really takes. Weak, since it would keep the lambda's class loader. */
  private final WeakIdentityMap<Subscription, WeakReference<Class<?>>> lambdas =
      new WeakIdentityMap<>();

  private volatile boolean hasLambdas;

  CoreTargets(Engine engine, Port port) {
    this.engine = engine;
    this.port = port;
    hiddenNames = new HiddenNames(engine::options, this::hideMore);
  }

  /** The subscription's one target. */
  Target of(Subscription subscription) {
    if (subscription.attachment() instanceof Target known) {
      return known;
    }
    synchronized (subscription) {
      if (subscription.attachment() instanceof Target known) {
        return known;
      }
      Object listener = IS_CURRENT ? subscription.listener() : null;
      Target target =
          engine
              .dispatcher()
              .target(describe(subscription), "", listener != null ? listener : subscription);
      subscription.attach(target);
      return target;
    }
  }

  ListenerInfo describe(Subscription subscription) {
    String className = subscription.listenerClass().getName();
    String hidden =
        hiddenNames.covers(subscription.name()) || hiddenNames.covers(className)
            ? Reasons.HIDDEN
            : null;
    Phase phase = Phase.named(subscription.phase());
    boolean lifecycle =
        !subscription.eventTypes().isEmpty()
            && subscription.eventTypes().stream()
                .allMatch(type -> type.getTypeName().startsWith(OWN_LIFECYCLE));
    String tied = hidden == null && lifecycle ? Reasons.LIFECYCLE : hidden;
    String pinned =
        phase != null
            ? Reasons.TRANSACTIONAL
            : subscription.supportsAsyncExecution() ? tied : Reasons.DECLINES_ASYNC;
    Class<?> parameter = parameterOf(subscription);
    return new ListenerInfo(
        subscription.name(),
        className,
        parameter != null
            ? List.of(parameter.getName())
            : subscription.eventTypes().stream().map(Type::getTypeName).toList(),
        subscription.order(),
        subscription.condition(),
        phase,
        subscription.async(),
        pinned,
        hidden != null || className.startsWith("dev.eventweaver."),
        "core",
        phase == null || !IS_CURRENT
            ? pinned
            : phase == Phase.BEFORE_COMMIT ? Reasons.BEFORE_COMMIT : tied,
        IS_CURRENT ? subscription.signature() : "");
  }

  /** False for a lambda, once it has a target, that core only offers this event or payload. */
  boolean takes(Subscription subscription, Object event) {
    WeakReference<Class<?>> known = hasLambdas ? lambdas.get(subscription) : null;
    Class<?> parameter = known == null ? null : known.get();
    return parameter == null || parameter.isInstance(event);
  }

  /** The type of event or payload that an untyped lambda takes; null for any other listener. */
  @Nullable Class<?> parameterOf(Subscription subscription) {
    WeakReference<Class<?>> known = lambdas.get(subscription);
    if (known != null) {
      return known.get();
    }
    Object layer = IS_CURRENT ? subscription.listener() : null;
    // A consumer that was subscribed with its type needs no help.
    if (!(layer instanceof ApplicationListener)) {
      return null;
    }
    while (layer != null
        && layer.getClass().getName().startsWith("dev.eventweaver.")
        && !layer.getClass().isHidden()) {
      layer = inside(layer);
    }
    Class<?> parameter =
        layer == null ? null : Lambdas.parameterOf(layer.getClass(), engine.instrumentation());
    // The agent sees payloads without their envelope, which such a lambda may take.
    if (parameter == null
        || parameter.isAssignableFrom(PayloadApplicationEvent.class)
        || PayloadApplicationEvent.class.isAssignableFrom(parameter)) {
      return null;
    }
    lambdas.putIfAbsent(subscription, new WeakReference<>(parameter));
    hasLambdas = true;
    return parameter;
  }

  /** The listener or consumer in one of core's wrappers. */
  private @Nullable Object inside(Object wrapper) {
    engine.open(wrapper.getClass(), CoreTargets.class.getModule());
    for (Field field : wrapper.getClass().getDeclaredFields()) {
      if ((field.getType() == Consumer.class
              || ApplicationListener.class.isAssignableFrom(field.getType()))
          && field.trySetAccessible()) {
        try {
          return field.get(wrapper);
        } catch (IllegalAccessException refused) {
          return null;
        }
      }
    }
    return null;
  }

  /** A later attach may hide listeners that are known already. */
  private void hideMore() {
    for (Subscription subscription : port.subscriptions()) {
      if (subscription.attachment() instanceof Target known
          && !known.info().framework()
          && hiddenNames.covers(known.info())) {
        known.hide();
      }
    }
  }

  /** Whether a class is that of a lifecycle event, core's or Spring's. */
  static boolean isLifecycle(Class<?> event) {
    String name = event.getName();
    return name.startsWith(OWN_LIFECYCLE)
        || name.startsWith("org.springframework.context.")
        || name.startsWith("org.springframework.boot.");
  }

  private static boolean portHas(String name) {
    return Arrays.stream(Port.class.getMethods()).anyMatch(method -> method.getName().equals(name));
  }
}
