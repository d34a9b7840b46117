package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.AsyncUncaughtExceptionHandler;
import dev.eventweaver.GenericApplicationListener;
import dev.eventweaver.ResolvableType;
import dev.eventweaver.declaration.EventFilter;
import dev.eventweaver.dispatch.Subscriber;
import dev.eventweaver.reflect.Shape;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What all of the event model's subscribers share: a multicaster and declared event types. */
public abstract class ModelSubscriber extends Subscriber {
  public final Hub hub;
  private final Class<?> type;
  private final EventFilter filter;

  // A subclass's constructor sets those that apply.
  String name = "";
  @Nullable String condition;
  @Nullable String phase;

  // Kept, because the agent must be able to ask without running the listener.
  volatile int order;
  volatile boolean supportsAsync = true;

  /** The name in the listener's {@code @Async}; null if it has none. */
  @Nullable String executorName;

  /** The method to show to an {@link AsyncUncaughtExceptionHandler}. */
  @Nullable Method method;

  ModelSubscriber(Hub hub, Class<?> type, EventFilter filter) {
    super(filter.topics);
    this.hub = hub;
    this.type = type;
    this.filter = filter;
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final int order() {
    return order;
  }

  @Override
  public final @Nullable String condition() {
    return condition;
  }

  @Override
  public final @Nullable String phase() {
    return phase;
  }

  @Override
  public final boolean supportsAsyncExecution() {
    return supportsAsync;
  }

  /** The id to show to a predicate. */
  String listenerId() {
    return name();
  }

  /** This subscriber as a predicate over listeners sees it; null if it is not to be shown. */
  @Nullable ApplicationListener<?> asListener() {
    return new View();
  }

  @Override
  public Class<?> listenerClass() {
    return type;
  }

  @Override
  public List<Type> eventTypes() {
    return filter.describe();
  }

  @Override
  public boolean matches(Class<?> eventClass) {
    return filter.fit(Hub.shapeOf(eventClass)) != Fit.NOTHING;
  }

  @Override
  public String signature() {
    return method == null ? "" : signatureOf(method);
  }

  static String signatureOf(Method method) {
    return method.getParameterCount() == 0
        ? "()"
        : "(" + method.getParameterTypes()[0].getTypeName() + ")";
  }

  @Override
  public boolean deliver(Object event) {
    return hub.router.deliverNow(this, event);
  }

  @Override
  public final boolean async() {
    return executorName != null;
  }

  @Override
  protected Fit fit(Shape shape) {
    return filter.fit(shape);
  }

  @Override
  protected final void publish(Object result) {
    hub.publisher.publishEvent(result);
  }

  @Override
  protected final Executor executor() {
    return hub.executorNamed(Objects.requireNonNull(executorName));
  }

  @Override
  protected final boolean handleUncaught(Throwable failure, Object argument) {
    AsyncUncaughtExceptionHandler handler = hub.multicaster.getAsyncUncaughtExceptionHandler();
    if (handler == null || method == null) {
      return false;
    }
    handler.handleUncaughtException(failure, method, argumentsOf(method, argument));
    return true;
  }

  public static Object[] argumentsOf(Method method, Object argument) {
    return method.getParameterCount() == 0 ? new Object[0] : new Object[] {argument};
  }

  public static List<ApplicationListener<?>> asListeners(List<Subscriber> subscribers) {
    List<ApplicationListener<?>> listeners = new ArrayList<>();
    for (Subscriber subscriber : subscribers) {
      ApplicationListener<?> listener = ((ModelSubscriber) subscriber).asListener();
      if (listener != null) {
        listeners.add(listener);
      }
    }
    return listeners;
  }

  /** A subscriber in the shape of a listener. */
  final class View implements GenericApplicationListener {
    final ModelSubscriber shown = ModelSubscriber.this;

    @Override
    public boolean supportsEventType(ResolvableType eventType) {
      return filter.supports(hub.typeOf(eventType));
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      hub.router.deliver(shown, listener(), event);
    }

    @Override
    public int getOrder() {
      return order();
    }

    @Override
    public String getListenerId() {
      return listenerId();
    }

    @Override
    public boolean supportsAsyncExecution() {
      return supportsAsync;
    }
  }
}
