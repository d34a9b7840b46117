package dev.eventweaver;

import dev.eventweaver.dispatch.Subscriber;
import dev.eventweaver.dispatch.Supervisor;
import org.jspecify.annotations.Nullable;

/**
 * Takes deliveries through a subclass's {@link SimpleApplicationEventMulticaster#invokeListener},
 * and picks them up again when that calls its super method.
 */
final class Overrides implements Supervisor {
  private static final ThreadLocal<@Nullable Call> CURRENT = new ThreadLocal<>();

  private final SimpleApplicationEventMulticaster multicaster;

  Overrides(SimpleApplicationEventMulticaster multicaster) {
    this.multicaster = multicaster;
  }

  @Override
  public void supervise(Subscriber subscriber, Object event, Runnable delivery) {
    ApplicationListener<?> listener = ((ModelSubscriber) subscriber).asListener();
    if (listener == null) {
      return;
    }
    ApplicationEvent envelope = (ApplicationEvent) multicaster.router.model().wrap(event);
    Call outer = CURRENT.get();
    CURRENT.set(new Call(listener, envelope, delivery));
    try {
      multicaster.invokeListener(listener, envelope);
    } finally {
      CURRENT.set(outer);
    }
  }

  /** Goes on with the delivery; false if the subclass has changed its thread, listener or event. */
  static boolean resume(ApplicationListener<?> listener, ApplicationEvent event) {
    Call call = CURRENT.get();
    if (call == null || call.listener != listener || call.event != event) {
      return false;
    }
    call.delivery.run();
    return true;
  }

  private record Call(Object listener, Object event, Runnable delivery) {}
}
