package dev.eventweaver;

import dev.eventweaver.hub.InterfaceSubscriber;
import dev.eventweaver.hub.UntypedSubscriber;
import dev.eventweaver.support.Arguments;
import org.jspecify.annotations.Nullable;

/** Any listener as a {@link GenericApplicationListener}, which can be asked what it hears. */
public class GenericApplicationListenerAdapter implements GenericApplicationListener {
  private final ApplicationListener<?> delegate;
  private final ResolvableType declared;

  /** Wraps a listener. Register the wrapper in its place. */
  public GenericApplicationListenerAdapter(ApplicationListener<?> delegate) {
    this.delegate = Arguments.required(delegate, "delegate");
    this.declared =
        ResolvableType.forClass(ApplicationListener.class, delegate.getClass()).getGeneric();
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    UntypedSubscriber.offer(delegate, event);
  }

  @Override
  public boolean supportsEventType(ResolvableType eventType) {
    return delegate instanceof SmartApplicationListener smart
        ? InterfaceSubscriber.chooses(smart, eventType)
        : declared.isAssignableFrom(eventType);
  }

  @Override
  public boolean supportsSourceType(@Nullable Class<?> sourceType) {
    return !(delegate instanceof SmartApplicationListener smart)
        || smart.supportsSourceType(sourceType);
  }

  @Override
  public boolean supportsAsyncExecution() {
    return delegate.supportsAsyncExecution();
  }

  @Override
  public int getOrder() {
    return delegate instanceof Ordered ordered ? ordered.getOrder() : LOWEST_PRECEDENCE;
  }

  @Override
  public String getListenerId() {
    return delegate instanceof SmartApplicationListener smart ? smart.getListenerId() : "";
  }
}
