package dev.eventweaver.agent.source.core;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.carry.Carrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Interceptor.Delivery;
import dev.eventweaver.spi.Interceptor.Run;
import dev.eventweaver.spi.Interceptor.Skip;
import dev.eventweaver.spi.Port;
import dev.eventweaver.spi.Subscription;
import org.jspecify.annotations.Nullable;

/**
 * Takes one of core's publications through the rules and the tracer. Core passes on whatever is
 * thrown here, so each step keeps its own faults in and falls back on what core would do alone.
 */
final class CorePublication implements Interceptor.Publication {
  private final Engine engine;
  private final Port port;
  private final Carrier carrier;
  private final Span span;
  private final boolean lifecycle;

  /** The event of a global publication, which adopted listeners hear too. */
  private final @Nullable Object toRelay;

  CorePublication(
      Engine engine,
      Port port,
      Carrier carrier,
      Span span,
      boolean lifecycle,
      @Nullable Object toRelay) {
    this.engine = engine;
    this.port = port;
    this.carrier = carrier;
    this.span = span;
    this.lifecycle = lifecycle;
    this.toRelay = toRelay;
  }

  @Override
  public void route(Subscription subscription, Delivery delivery) {
    switch (routeAndQueue(subscription, delivery)) {
      case AS_WRITTEN -> delivery.runAsWritten();
      case SYNC -> delivery.runHere();
      case ASYNC -> {}
    }
  }

  private Route routeAndQueue(Subscription subscription, Delivery delivery) {
    try {
      Dispatcher dispatcher = engine.dispatcher();
      Target target = Targets.of(subscription);
      Route route = dispatcher.route(target, span, lifecycle ? Reasons.LIFECYCLE : null);
      if (route == Route.ASYNC) {
        if (dispatcher.watchesTransaction(target) && port.inTransaction()) {
          dispatcher.leavingTransaction(target);
        }
        dispatcher.enqueue(target, span, carrier.carry(delivery::runHere));
      }
      return route;
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
      return Route.AS_WRITTEN;
    }
  }

  @Override
  public Run running(Subscription subscription, @Nullable String phase) {
    try {
      Span delivery = engine.dispatcher().begin(Targets.of(subscription), span, phase);
      return failure -> end(delivery, failure);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
      return Untraced.INSTANCE;
    }
  }

  @Override
  public void skipped(Subscription subscription, Skip reason) {
    try {
      if (span.isRecorded()) {
        Span delivery =
            engine.dispatcher().begin(Targets.of(subscription), span, subscription.phase());
        engine.tracer().skip(delivery, explain(reason, subscription));
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
    }
  }

  private static String explain(Skip reason, Subscription subscription) {
    return switch (reason) {
      case CONDITION -> Reasons.condition(subscription.condition());
      case NO_TRANSACTION -> Reasons.NO_TRANSACTION;
      case ROLLED_BACK -> Reasons.ROLLED_BACK;
      case COMMITTED -> Reasons.COMMITTED;
    };
  }

  @Override
  public void dispatched() {
    if (toRelay != null && engine.hasAdopted()) {
      for (Source adapter : engine.sources().all()) {
        if (!(adapter instanceof CoreSource)) {
          adapter.relay(toRelay, span);
        }
      }
    }
  }

  @Override
  public void end(@Nullable Throwable failure) {
    end(span, failure);
  }

  private void end(Span ended, @Nullable Throwable failure) {
    try {
      engine.dispatcher().end(ended, failure);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("ending a span", fault);
    }
  }
}
