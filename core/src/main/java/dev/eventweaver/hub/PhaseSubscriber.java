package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.TransactionalApplicationListener;
import dev.eventweaver.TransactionalApplicationListener.SynchronizationCallback;
import dev.eventweaver.declaration.EventFilter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Stands for a transactional listener that enrols itself, for one event. It is in no directory. */
public final class PhaseSubscriber extends ModelSubscriber {
  private final TransactionalApplicationListener<?> listener;

  public PhaseSubscriber(Hub hub, TransactionalApplicationListener<?> listener) {
    super(hub, listener.getClass(), EventFilter.ALL_EVENTS);
    String id = listener.getListenerId();
    this.listener = listener;
    this.name = id.isEmpty() ? listenerClass().getName() + "#processEvent" : id;
    this.order = listener.getOrder();
    this.phase = listener.getTransactionPhase().name();
  }

  /** Has the event wait for the calling thread's transaction, if there is one. */
  public void enrol(ApplicationEvent event) {
    hub.router.deliver(this, listener, event);
  }

  @Override
  protected @Nullable Object invoke(Object target, Object argument) {
    process(hub, listener, (ApplicationEvent) argument);
    return null;
  }

  @SuppressWarnings("unchecked") // It is given only events that fit.
  static void process(
      Hub hub, TransactionalApplicationListener<?> listener, ApplicationEvent event) {
    List<SynchronizationCallback> callbacks = hub.callbacksOf(listener);
    for (SynchronizationCallback callback : callbacks) {
      callback.preProcessEvent(event);
    }
    Throwable thrown = null;
    try {
      ((TransactionalApplicationListener<ApplicationEvent>) listener).processEvent(event);
    } catch (Throwable failure) {
      thrown = failure;
      throw failure;
    } finally {
      for (SynchronizationCallback callback : callbacks) {
        callback.postProcessEvent(event, thrown);
      }
    }
  }
}
