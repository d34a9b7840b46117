package dev.eventweaver.agent.source.core;

import dev.eventweaver.agent.dispatch.ContainerShutdown;
import dev.eventweaver.agent.dispatch.DeliveryStore;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Subscription;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes one of core's publications to the dispatcher. Core passes on whatever is thrown here, so
 * each step keeps its own faults in and falls back on what core would do alone.
 */
final class CorePublication implements Interceptor.Publication {
  /** Core says so from 0.3.0. */
  private static final boolean TELLS_OF_EXECUTOR =
      Arrays.stream(Interceptor.Delivery.class.getMethods())
          .anyMatch(method -> method.getName().equals("goesToExecutor"));

  final CoreInterceptor source;
  final Object event;
  final Span span;
  final boolean lifecycle;

  // Set for a publication that Spring made.
  @Nullable Object context;
  @Nullable ContainerShutdown container;

  /** Whether adopted listeners hear it too. */
  private final boolean global;

  /** What a listener has had moved here, and may go on to wait for. */
  private List<CoreDelivery> joinable = List.of();

  CorePublication(
      CoreInterceptor source, Object event, Span span, boolean lifecycle, boolean global) {
    this.source = source;
    this.event = event;
    this.span = span;
    this.lifecycle = lifecycle;
    this.global = global;
  }

  @Override
  public void route(Subscription subscription, Interceptor.Delivery delivery) {
    Route route = dispatch(subscription, delivery);
    if (route == Route.AS_WRITTEN) {
      delivery.runAsWritten();
    } else if (route == Route.SYNC) {
      delivery.runHere();
    }
  }

  /** Null if the listener does not take the event after all. */
  private @Nullable Route dispatch(Subscription subscription, Interceptor.Delivery delivery) {
    try {
      CoreDelivery translated = new CoreDelivery(this, subscription, delivery);
      if (!source.targets.takes(subscription, event)) {
        // Core would find that out by a failing cast, and then offer this class no more.
        delivery.drop();
        return null;
      }
      Route route = translated.dispatch();
      if (route == Route.AS_WRITTEN
          && source.dispatcher().isWatched()
          && (subscription.async() || (TELLS_OF_EXECUTOR && delivery.goesToExecutor()))) {
        translated.leavePublisher(route);
      }
      if (route.moves() && span.depth() > 0) {
        List<CoreDelivery> more = new ArrayList<>(joinable);
        more.add(translated);
        joinable = more;
      }
      return route;
    } catch (DeliveryStore.PublisherFailure refused) {
      throw refused.forPublisher();
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
      return Route.AS_WRITTEN;
    }
  }

  @Override
  public void awaited(boolean timed) {
    try {
      if (source.dispatcher().isInMovedDelivery()) {
        joinable.forEach(delivery -> delivery.join(timed));
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("waiting for a delivery", fault);
    }
  }

  @Override
  public Interceptor.Run running(Subscription subscription, @Nullable String phase) {
    try {
      CoreDelivery delivery = new CoreDelivery(this, subscription, null);
      delivery.begin(Phase.named(phase));
      return delivery;
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
      return Untraced.INSTANCE;
    }
  }

  @Override
  public void skipped(Subscription subscription, Interceptor.Skip reason) {
    boolean wanted =
        span.isRecorded()
            || (reason == Interceptor.Skip.NO_TRANSACTION && source.dispatcher().isWatched());
    if (wanted && running(subscription, subscription.phase()) instanceof CoreDelivery delivery) {
      delivery.skip(
          switch (reason) {
            case CONDITION -> Reasons.condition(subscription.condition());
            case NO_TRANSACTION -> Reasons.NO_TRANSACTION;
            case ROLLED_BACK -> Reasons.ROLLED_BACK;
            case COMMITTED ->
                delivery.target().info().phase() == Phase.BEFORE_COMMIT
                    ? "its event was published when its phase had already begun"
                    : Reasons.COMMITTED;
          });
    }
  }

  @Override
  public void dispatched() {
    if (global) {
      source.forwardToAdopted(event, span);
    }
  }

  @Override
  public void end(@Nullable Throwable failure) {
    source.dispatcher().published(span, event, failure);
  }
}
