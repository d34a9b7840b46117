package dev.eventweaver.agent.source.core;

import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.spi.Subscription;
import org.jspecify.annotations.Nullable;

/** A publication or delivery that the agent stays out of, after a fault of its own. */
enum Untraced implements Interceptor.Publication, Interceptor.Run {
  INSTANCE;

  @Override
  public void route(Subscription subscription, Interceptor.Delivery delivery) {
    delivery.runAsWritten();
  }

  @Override
  public Interceptor.Run running(Subscription subscription, @Nullable String phase) {
    return this;
  }

  @Override
  public void skipped(Subscription subscription, Interceptor.Skip reason) {}

  @Override
  public void dispatched() {}

  @Override
  public void end(@Nullable Throwable failure) {}
}
