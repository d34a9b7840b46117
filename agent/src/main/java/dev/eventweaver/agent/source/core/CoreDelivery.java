package dev.eventweaver.agent.source.core;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.ContainerShutdown;
import dev.eventweaver.agent.dispatch.Delivery;
import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Subscription;
import org.jspecify.annotations.Nullable;

/** One of core's deliveries, in the dispatcher's terms. */
final class CoreDelivery extends Delivery implements Interceptor.Run {
  private final CorePublication publication;
  private final Subscription subscription;

  /** Null where core only reports that the listener runs, or does not. */
  private final Interceptor.@Nullable Delivery delivery;

  CoreDelivery(
      CorePublication publication,
      Subscription subscription,
      Interceptor.@Nullable Delivery delivery) {
    super(
        publication.source.dispatcher(),
        publication.source.targetOf(subscription),
        publication.span);
    this.publication = publication;
    this.subscription = subscription;
    this.delivery = delivery;
  }

  @Override
  public Object event() {
    return publication.event;
  }

  @Override
  public @Nullable ClassLoader loader() {
    return subscription.listenerClass().getClassLoader();
  }

  @Override
  public @Nullable Object context() {
    return publication.context;
  }

  @Override
  protected @Nullable String obstacle(Route route) {
    return publication.lifecycle ? Reasons.LIFECYCLE : null;
  }

  @Override
  protected CallerState callerState() {
    return publication.source;
  }

  @Override
  public boolean isLifecycle() {
    return publication.lifecycle;
  }

  @Override
  protected @Nullable ContainerShutdown container() {
    return publication.container;
  }

  @Override
  protected boolean fallsBack() {
    return CoreTargets.IS_CURRENT && subscription.runsWithoutTransaction();
  }

  @Override
  public ContextCarrier carrier() {
    return publication.source.carrier;
  }

  @Override
  protected void runMoved(@Nullable Phase phase) {
    if (phase == null) {
      requireNonNull(delivery).runHere();
    } else {
      requireNonNull(delivery).runInPhase(phase.name());
    }
  }

  @Override
  protected void detached() {
    if (CoreTargets.IS_CURRENT) {
      requireNonNull(delivery).detach();
    }
  }

  @Override
  protected void abandoned() {
    if (CoreTargets.IS_CURRENT) {
      requireNonNull(delivery).drop();
    }
  }
}
