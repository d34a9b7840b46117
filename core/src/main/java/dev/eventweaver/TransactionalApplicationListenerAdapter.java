package dev.eventweaver;

import dev.eventweaver.support.Arguments;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Has a listener wait for a phase of the publisher's transaction. Outside one it hears nothing. Set
 * it up before it is registered.
 *
 * @param <E> the type of its events
 */
public class TransactionalApplicationListenerAdapter<E extends ApplicationEvent>
    implements TransactionalApplicationListener<E> {
  final List<SynchronizationCallback> callbacks = new CopyOnWriteArrayList<>();

  private final GenericApplicationListener delegate;
  private volatile TransactionPhase phase = TransactionPhase.AFTER_COMMIT;
  private volatile int order = LOWEST_PRECEDENCE;
  private volatile String id = "";

  /** Wraps a listener. Register the wrapper in its place. */
  public TransactionalApplicationListenerAdapter(ApplicationListener<E> targetListener) {
    this.delegate = new GenericApplicationListenerAdapter(targetListener);
  }

  /** Calls the wrapped listener now, if the event is of its type. */
  @Override
  public void processEvent(E event) {
    if (delegate.supportsEventType(ResolvableType.forInstance(event))) {
      delegate.onApplicationEvent(event);
    }
  }

  @Override
  public void addCallback(SynchronizationCallback callback) {
    callbacks.add(Arguments.required(callback, "callback"));
  }

  /** Sets when the listener runs; by default after the commit. */
  public void setTransactionPhase(TransactionPhase phase) {
    this.phase = Arguments.required(phase, "phase");
  }

  @Override
  public TransactionPhase getTransactionPhase() {
    return phase;
  }

  /** Sets the listener's place among the others; by default last. */
  public void setOrder(int order) {
    this.order = order;
  }

  @Override
  public int getOrder() {
    return order;
  }

  /** Sets the listener's name in traces and rules. */
  public void setListenerId(String id) {
    this.id = Arguments.required(id, "id");
  }

  @Override
  public String getListenerId() {
    return id;
  }
}
