package dev.eventweaver;

import dev.eventweaver.dispatch.Shape;
import dev.eventweaver.dispatch.Subscriber;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What all of the event model's subscribers share: a multicaster and declared event types. */
abstract class ModelSubscriber extends Subscriber {
  final SimpleApplicationEventMulticaster multicaster;
  private final Class<?> type;
  private final EventFilter filter;

  ModelSubscriber(
      SimpleApplicationEventMulticaster multicaster, Class<?> type, EventFilter filter) {
    this.multicaster = multicaster;
    this.type = type;
    this.filter = filter;
  }

  /** The name in the listener's {@link Async}; null if it has none. */
  @Nullable String executorName() {
    return null;
  }

  /** The method to show to an {@link AsyncUncaughtExceptionHandler}. */
  @Nullable Method method() {
    return null;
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
    return filter.fit(Envelopes.shapeOf(eventClass)) != Fit.NOTHING;
  }

  @Override
  public String signature() {
    Method method = method();
    return method == null ? "" : signatureOf(method);
  }

  static String signatureOf(Method method) {
    return method.getParameterCount() == 0
        ? "()"
        : "(" + method.getParameterTypes()[0].getTypeName() + ")";
  }

  @Override
  public boolean deliver(Object event) {
    return multicaster.router.deliverNow(this, event);
  }

  @Override
  public @Nullable String condition() {
    return null;
  }

  @Override
  public @Nullable String phase() {
    return null;
  }

  @Override
  public final boolean async() {
    return executorName() != null;
  }

  @Override
  public boolean supportsAsyncExecution() {
    return phase() == null;
  }

  @Override
  protected List<Class<?>> topics() {
    return filter.topics;
  }

  @Override
  protected Fit fit(Shape shape) {
    return filter.fit(shape);
  }

  @Override
  protected final void publish(Object result) {
    multicaster.publisher.publishEvent(result);
  }

  @Override
  protected final Executor executor() {
    return multicaster.executorNamed(Objects.requireNonNull(executorName()));
  }

  @Override
  protected final boolean handleUncaught(Throwable failure, Object argument) {
    AsyncUncaughtExceptionHandler handler = multicaster.getAsyncUncaughtExceptionHandler();
    Method method = method();
    if (handler == null || method == null) {
      return false;
    }
    handler.handleUncaughtException(failure, method, argumentsOf(method, argument));
    return true;
  }

  static Object[] argumentsOf(Method method, Object argument) {
    return method.getParameterCount() == 0 ? new Object[0] : new Object[] {argument};
  }

  static List<ApplicationListener<?>> asListeners(List<Subscriber> subscribers) {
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
    Subscriber subscriber() {
      return ModelSubscriber.this;
    }

    @Override
    public boolean supportsEventType(ResolvableType eventType) {
      return filter.supports(eventType);
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      multicaster.router.deliver(ModelSubscriber.this, target(), event);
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
      return ModelSubscriber.this.supportsAsyncExecution();
    }
  }
}
