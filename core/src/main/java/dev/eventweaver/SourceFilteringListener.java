package dev.eventweaver;

import dev.eventweaver.support.Arguments;
import org.jspecify.annotations.Nullable;

/** Hears only the events whose source is one object, compared by identity. */
public class SourceFilteringListener implements GenericApplicationListener {
  private final Object source;
  private final GenericApplicationListener delegate;

  /** Wraps a listener. Register the wrapper in its place. */
  public SourceFilteringListener(Object source, ApplicationListener<?> delegate) {
    this.source = Arguments.required(source, "source");
    this.delegate = new GenericApplicationListenerAdapter(delegate);
  }

  /** For a subclass that overrides {@link #onApplicationEventInternal}, and hears every type. */
  protected SourceFilteringListener(Object source) {
    this(source, new Missing());
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    if (event.getSource() == source) {
      onApplicationEventInternal(event);
    }
  }

  /** Handles an event from the source, by default through the wrapped listener. */
  protected void onApplicationEventInternal(ApplicationEvent event) {
    delegate.onApplicationEvent(event);
  }

  @Override
  public boolean supportsEventType(ResolvableType eventType) {
    return delegate.supportsEventType(eventType);
  }

  @Override
  public boolean supportsSourceType(@Nullable Class<?> sourceType) {
    return sourceType != null && sourceType.isInstance(source);
  }

  @Override
  public boolean supportsAsyncExecution() {
    return delegate.supportsAsyncExecution();
  }

  @Override
  public int getOrder() {
    return delegate.getOrder();
  }

  @Override
  public String getListenerId() {
    return delegate.getListenerId();
  }

  private static final class Missing implements ApplicationListener<ApplicationEvent> {
    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      throw new IllegalStateException(
          "A SourceFilteringListener has no listener to call. Pass one to its constructor, or"
              + " override onApplicationEventInternal.");
    }
  }
}
