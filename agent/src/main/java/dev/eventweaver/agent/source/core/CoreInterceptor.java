package dev.eventweaver.agent.source.core;

import dev.eventweaver.AgentAccess;
import dev.eventweaver.ContextClosedEvent;
import dev.eventweaver.agent.dispatch.Closing;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Receiver;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.carry.Carrier;
import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Relay;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Verdict;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Connects one copy of core to the agent. */
public final class CoreInterceptor implements CoreSource, Interceptor {
  private final Engine engine;
  private final Port port = AgentAccess.port();
  private final Scopes scopes;
  final Carrier carrier;
  final Targets targets;

  public CoreInterceptor(Engine engine) {
    this.engine = engine;
    targets = new Targets(engine, port);
    scopes = new Scopes(port, engine.dispatcher());
    carrier = new Carrier(engine::options, AgentAccess.class.getClassLoader());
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
      boolean lifecycle = type.startsWith(Targets.OWN_LIFECYCLE);
      if (event instanceof ContextClosedEvent) {
        // It is about to drop its listeners. The global ones stay, and need not hold it up.
        Set<Object> staying = new HashSet<>();
        port.subscriptions().forEach(each -> staying.add(each.attachment()));
        dispatcher()
            .outstanding()
            .flush(
                target -> target.info().owner().equals("core") && !staying.contains(target),
                "before a context closed");
      }
      Span span = engine.tracer().publish(type, lifecycle || targets.hiding.covers(type), null);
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
  public void relay(
      Object event, Span publication, @Nullable Object context, @Nullable Closing container) {
    targets.hiding.catchUp();
    boolean lifecycle = Targets.isLifecycle(event.getClass());
    CorePublication relayed = new CorePublication(this, event, publication, lifecycle, false);
    relayed.context = context;
    relayed.container = container;
    Relay.toListeners(() -> port.relay(event, relayed));
  }

  void relayToAdopted(Object event, Span publication) {
    if (engine.hasAdopted()) {
      Relay.guard(() -> engine.sources().all().forEach(source -> source.relay(event, publication)));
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
  public List<Receiver> receivers() {
    return port.subscriptions().stream()
        .filter(unused -> Targets.IS_CURRENT)
        .map(
            each ->
                new Receiver(
                    targetOf(each),
                    each.eventTypes(),
                    each.listenerClass().getClassLoader(),
                    null,
                    each::deliver))
        .toList();
  }

  @Override
  public List<ListenerInfo> listeners() {
    return port.subscriptions().stream().map(targets::describe).toList();
  }

  @Override
  public List<Verdict> why(Class<?> event) {
    return CoreVerdicts.of(port, targets, event);
  }
}
