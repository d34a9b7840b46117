package dev.eventweaver.agent.source.core;

import dev.eventweaver.AgentAccess;
import dev.eventweaver.ContextClosedEvent;
import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.ContainerShutdown;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Forwarding;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.TypeNames;
import dev.eventweaver.agent.support.model.WhyAnswer;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Connects one copy of core to the agent. */
public final class CoreInterceptor implements CoreSource, Interceptor {
  private final Engine engine;
  private final Port port = AgentAccess.port();
  private final CoreTransactions scopes;
  final ContextCarrier carrier;
  final CoreTargets targets;

  public CoreInterceptor(Engine engine) {
    this.engine = engine;
    targets = new CoreTargets(engine, port);
    scopes = new CoreTransactions(port, engine.dispatcher());
    carrier = new ContextCarrier(engine::options, AgentAccess.class.getClassLoader());
  }

  @Override
  public void open() {
    port.lendSpel(engine.spel());
    // Resolves what engage needs, which must not load classes.
    engage(engine.demand().isOn());
  }

  @Override
  public void engage(boolean on) {
    port.intercept(on ? this : null);
  }

  @Override
  public void close() {
    port.intercept(null);
    port.lendSpel(null);
    port.withdrawEnrolled();
    for (Subscription subscription : port.subscriptions()) {
      subscription.attach(null);
    }
  }

  @Override
  public Module module() {
    return AgentAccess.class.getModule();
  }

  @Override
  public void enrol(Object listener, Class<?> type) {
    try {
      port.enrol(listener, type);
    } catch (RuntimeException unusable) {
      reportUnusable(type, unusable);
    }
  }

  @Override
  public void enrolStatics(Class<?> type) {
    try {
      port.enrolStatics(type);
    } catch (RuntimeException unusable) {
      reportUnusable(type, unusable);
    }
  }

  private static void reportUnusable(Class<?> type, RuntimeException cause) {
    if (Log.first("unusable " + type.getName())) {
      String what = "A listener in " + type.getName() + " is not registered";
      if (cause instanceof IllegalArgumentException && cause.getMessage() != null) {
        Log.error(what + ". " + cause.getMessage());
      } else {
        // Not core's complaint but the listener's own, from getOrder() or the like.
        Log.error(what, cause);
      }
    }
  }

  @Override
  public List<Target> release(Object listener) {
    List<Subscription> subscriptions = port.subscriptionsOf(listener);
    port.withdraw(listener);
    List<Target> routed = new ArrayList<>();
    for (Subscription subscription : subscriptions) {
      // One that was never routed has no queue.
      if (subscription.attachment() instanceof Target target) {
        routed.add(target);
      }
    }
    return routed;
  }

  @Override
  public boolean hasInstanceOf(Class<?> type) {
    List<Subscription> statics = port.subscriptionsOf(type);
    return port.subscriptions().stream()
        .anyMatch(each -> each.listenerClass() == type && !statics.contains(each));
  }

  @Override
  public Publication begin(Object event, boolean global) {
    try {
      engine.beforePublication();
      String type = event.getClass().getName();
      boolean lifecycle = type.startsWith(CoreTargets.OWN_LIFECYCLE);
      if (event instanceof ContextClosedEvent) {
        // It is about to drop its listeners. The global ones stay, and need not hold it up.
        Set<Object> staying = new HashSet<>();
        port.subscriptions().forEach(each -> staying.add(each.attachment()));
        dispatcher()
            .pendingDeliveries()
            .flush(
                target -> target.info().owner().equals("core") && !staying.contains(target),
                "before a context closed");
      }
      Span span =
          engine.tracer().publish(type, lifecycle || targets.hiddenNames.covers(type), null);
      if (lifecycle) {
        span.mark(Span.Mark.LIFECYCLE);
      }
      return new CorePublication(this, event, span, lifecycle, global);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a publication", fault);
      return Untraced.INSTANCE;
    }
  }

  @Override
  public void forward(
      Object event,
      Span publication,
      @Nullable Object context,
      @Nullable ContainerShutdown container) {
    targets.hiddenNames.catchUp();
    boolean lifecycle = CoreTargets.isLifecycle(event.getClass());
    CorePublication forwarded = new CorePublication(this, event, publication, lifecycle, false);
    forwarded.context = context;
    forwarded.container = container;
    Forwarding.toListeners(() -> port.relay(event, forwarded));
  }

  void forwardToAdopted(Object event, Span publication) {
    if (engine.hasAdopted()) {
      Forwarding.guard(
          () -> engine.sources().all().forEach(source -> source.forward(event, publication)));
    }
  }

  Dispatcher dispatcher() {
    return engine.dispatcher();
  }

  Target targetOf(Subscription subscription) {
    return targets.of(subscription);
  }

  @Override
  public List<Target> targetsOf(Object listener) {
    return port.subscriptionsOf(listener).stream().map(this::targetOf).toList();
  }

  @Override
  public @Nullable Transaction transaction() {
    return port.inTransaction() ? scopes : null;
  }

  @Override
  public List<CallableListener> callables() {
    return port.subscriptions().stream()
        .filter(unused -> CoreTargets.IS_CURRENT)
        .map(
            each ->
                new CallableListener(
                    targetOf(each),
                    each.eventTypes(),
                    methodOf(each),
                    each.listenerClass().getClassLoader(),
                    null,
                    carrier,
                    each::deliver))
        .toList();
  }

  /** Null for a lambda, and for a listener that goes by an id. */
  private static @Nullable Method methodOf(Subscription subscription) {
    for (Class<?> type : Classes.hierarchy(subscription.listenerClass())) {
      for (Method method : type.getDeclaredMethods()) {
        if (subscription.name().endsWith("#" + method.getName())
            && subscription.signature().equals(TypeNames.signature(method))) {
          return method;
        }
      }
    }
    return null;
  }

  @Override
  public List<ListenerInfo> listeners() {
    return port.subscriptions().stream().map(targets::describe).toList();
  }

  @Override
  public List<WhyAnswer> why(Class<?> event) {
    return CoreWhy.of(port, targets, event);
  }
}
