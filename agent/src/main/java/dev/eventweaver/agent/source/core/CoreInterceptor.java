package dev.eventweaver.agent.source.core;

import dev.eventweaver.AgentAccess;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.carry.Carrier;
import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Verdict;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import java.util.ArrayList;
import java.util.List;

/** Connects one copy of core to the agent. */
public final class CoreInterceptor implements CoreSource, Interceptor {
  private final Engine engine;
  private final Port port = AgentAccess.port();
  private final Carrier carrier;

  public CoreInterceptor(Engine engine) {
    this.engine = engine;
    carrier = new Carrier(engine.internals(), engine::options, AgentAccess.class.getClassLoader());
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
    List<Target> targets = new ArrayList<>();
    for (Subscription subscription : subscriptions) {
      // One that was never routed has no queue.
      if (subscription.attachment() instanceof Target target) {
        targets.add(target);
      }
    }
    return targets;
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
      boolean lifecycle = Targets.isLifecycle(event);
      Span span = engine.tracer().publish(event.getClass().getName(), lifecycle, null);
      return new CorePublication(engine, port, carrier, span, lifecycle, global ? event : null);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a publication", fault);
      return Untraced.INSTANCE;
    }
  }

  @Override
  public void relay(Object event, Span publication) {
    String type = event.getClass().getName();
    boolean lifecycle =
        type.startsWith("org.springframework.context.")
            || type.startsWith("org.springframework.boot.");
    port.relay(event, new CorePublication(engine, port, carrier, publication, lifecycle, null));
  }

  @Override
  public List<ListenerInfo> listeners() {
    return port.subscriptions().stream().map(Targets::describe).toList();
  }

  @Override
  public List<Verdict> why(Class<?> event) {
    return CoreVerdicts.of(port, event);
  }
}
