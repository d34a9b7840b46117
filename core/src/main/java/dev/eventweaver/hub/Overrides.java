package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.dispatch.Router;
import dev.eventweaver.dispatch.Subscriber;
import org.jspecify.annotations.Nullable;

/**
 * Takes deliveries through a subclass's {@code invokeListener}, and picks them up again when that
 * calls its super method.
 */
public final class Overrides implements Router.Supervisor {
  private static final ThreadLocal<@Nullable Call> CURRENT = new ThreadLocal<>();

  private final Hub hub;

  Overrides(Hub hub) {
    this.hub = hub;
  }

  @Override
  public void supervise(Subscriber subscriber, Object event, Runnable delivery) {
    ApplicationListener<?> listener = ((ModelSubscriber) subscriber).asListener();
    if (listener == null) {
      return;
    }
    ApplicationEvent envelope = hub.wrap(event);
    Call outer = CURRENT.get();
    CURRENT.set(new Call(listener, envelope, delivery));
    try {
      hub.invokeListener(listener, envelope);
    } finally {
      CURRENT.set(outer);
    }
  }

  /** Goes on with the delivery; false if the subclass has changed its thread, listener or event. */
  public static boolean resume(ApplicationListener<?> listener, ApplicationEvent event) {
    Call call = CURRENT.get();
    if (call == null || call.listener != listener || call.event != event) {
      return false;
    }
    call.delivery.run();
    return true;
  }

  private record Call(Object listener, Object event, Runnable delivery) {}
}
