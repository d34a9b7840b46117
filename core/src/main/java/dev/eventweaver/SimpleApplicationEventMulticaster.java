package dev.eventweaver;

import dev.eventweaver.TransactionalApplicationListener.SynchronizationCallback;
import dev.eventweaver.declaration.ListenerClass;
import dev.eventweaver.dispatch.Publishing;
import dev.eventweaver.dispatch.Router;
import dev.eventweaver.hub.Hub;
import dev.eventweaver.hub.ModelSubscriber;
import dev.eventweaver.hub.Overrides;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.support.Arguments;
import dev.eventweaver.support.Completion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The multicaster. By default listeners run in order on the publishing thread, and the first to
 * throw ends the publication. A subclass can override {@link #multicastEvent(ApplicationEvent,
 * ResolvableType)} and {@link #invokeListener}, at the price of the fast path.
 */
public class SimpleApplicationEventMulticaster
    implements ApplicationEventMulticaster, ApplicationEventPublisher {
  final Hub hub;

  private final boolean subclassed = getClass() != SimpleApplicationEventMulticaster.class;
  private final Router router;

  private volatile @Nullable ErrorHandler errorHandler;
  private volatile @Nullable AsyncUncaughtExceptionHandler asyncHandler;

  /** A multicaster of its own, with no named objects. */
  @SuppressWarnings("this-escape") // Its parts only keep the reference.
  public SimpleApplicationEventMulticaster() {
    this(false);
    AgentAccess.announce();
  }

  /** A multicaster of its own that looks names up in the given place. */
  @SuppressWarnings("this-escape") // As above.
  public SimpleApplicationEventMulticaster(BeanFactory beanFactory) {
    this();
    hub.beanFactory = beanFactory;
  }

  SimpleApplicationEventMulticaster(boolean global) {
    this.hub = new Inside(global);
    this.router = hub.router;
  }

  /** Becomes the multicaster of a context that is not yet refreshed. */
  final void serve(ApplicationContext context) {
    hub.beanFactory = context;
    hub.publisher = context;
  }

  /** See {@link Events#register}. */
  public void register(Object listener) {
    if (!hub.enroller.register(Arguments.required(listener, "listener"), null)) {
      ListenerClass.of(listener).warnOfSilence();
    }
  }

  /** See {@link Events#unregister}. */
  public void unregister(Object listener) {
    router.directory.remove(Arguments.required(listener, "listener"));
  }

  @Override
  public void addApplicationListener(ApplicationListener<?> listener) {
    hub.enroller.prepare(Arguments.required(listener, "listener"), null, false).commit();
  }

  /** Adds a listener for events or payloads of a class, until the result is closed. */
  public <E> ListenerRegistration addApplicationListener(
      Class<E> eventType, Consumer<? super E> listener) {
    return addApplicationListener(eventType, Ordered.LOWEST_PRECEDENCE, listener);
  }

  /** The same, at a given place among the other listeners. */
  public <E> ListenerRegistration addApplicationListener(
      Class<E> eventType, int order, Consumer<? super E> listener) {
    return hub.enroller.addConsumer(Arguments.required(eventType, "event type"), order, listener);
  }

  /** Adds a listener for events or payloads of a generic type, until the result is closed. */
  public <E> ListenerRegistration addApplicationListener(
      ParameterizedTypeReference<E> eventType, Consumer<? super E> listener) {
    return hub.enroller.addConsumer(eventType.getType(), Ordered.LOWEST_PRECEDENCE, listener);
  }

  @Override
  public void addApplicationListenerBean(String listenerBeanName) {
    Class<?> type = hub.beans(listenerBeanName).getType(listenerBeanName);
    hub.enroller.addNamed(listenerBeanName, type, false);
  }

  @Override
  public void removeApplicationListener(ApplicationListener<?> listener) {
    hub.enroller.removeInterface(Arguments.required(listener, "listener"));
  }

  @Override
  public void removeApplicationListenerBean(String listenerBeanName) {
    hub.enroller.removeNamed(listenerBeanName);
  }

  @Override
  public void removeApplicationListeners(Predicate<ApplicationListener<?>> predicate) {
    hub.enroller.removeIf(predicate);
  }

  @Override
  public void removeApplicationListenerBeans(Predicate<String> predicate) {
    hub.enroller.names().stream().filter(predicate).forEach(hub.enroller::removeNamed);
  }

  @Override
  public void removeAllListeners() {
    hub.enroller.removeAll();
  }

  @Override
  public void multicastEvent(ApplicationEvent event) {
    multicastEvent(event, null);
  }

  @Override
  public void multicastEvent(ApplicationEvent event, @Nullable ResolvableType eventType) {
    Arguments.required(event, "event");
    if (eventType == null) {
      router.publish(event);
    } else {
      router.publish(event, eventType.type);
    }
  }

  /** Gives one event to one listener, and its failure to the error handler if there is one. */
  protected void invokeListener(ApplicationListener<?> listener, ApplicationEvent event) {
    if (Overrides.resume(listener, event)) {
      return;
    }
    try {
      hub.enroller.call(listener, event);
    } catch (Throwable failure) {
      ErrorHandler handler = errorHandler;
      if (handler == null) {
        throw failure;
      }
      handler.handleError(failure);
    }
  }

  /** The listeners in order, without named ones that are not yet created. */
  protected Collection<ApplicationListener<?>> getApplicationListeners() {
    return ModelSubscriber.asListeners(router.directory.subscribers());
  }

  /** The listeners for an event, in order. */
  protected Collection<ApplicationListener<?>> getApplicationListeners(
      ApplicationEvent event, ResolvableType eventType) {
    return ModelSubscriber.asListeners(router.subscribersFor(event, eventType.type));
  }

  /** Delivers to this multicaster's listeners alone, at once, even if it belongs to a context. */
  @Override
  public void publishEvent(Object event) {
    Arguments.required(event, "event");
    if (subclassed) {
      ApplicationEvent envelope = hub.wrap(event);
      multicastEvent(envelope, ResolvableType.forInstance(envelope));
    } else {
      router.publish(event);
    }
  }

  /** See {@link Events#publishEventAsync}. */
  public CompletableFuture<Void> publishEventAsync(Object event) {
    Completion completion = new Completion(ListenerFailuresException::new);
    Publishing.publish(List.of(router), Arguments.required(event, "event"), null, completion);
    completion.leave();
    return completion.future;
  }

  /** Publishes through each in turn: as one publication, unless a subclass has to see it. */
  static void publish(
      List<SimpleApplicationEventMulticaster> multicasters,
      Object event,
      @Nullable Completion completion) {
    List<Router> routers = new ArrayList<>(multicasters.size());
    boolean overridden = false;
    for (SimpleApplicationEventMulticaster multicaster : multicasters) {
      routers.add(multicaster.router);
      overridden |= multicaster.subclassed;
    }
    if (overridden && completion == null) {
      multicasters.forEach(multicaster -> multicaster.publishEvent(event));
    } else if (!routers.isEmpty()) {
      Publishing.publish(routers, event, null, completion);
    }
  }

  /** Sets where names are looked up. */
  public void setBeanFactory(BeanFactory beanFactory) {
    hub.beanFactory = beanFactory;
  }

  /**
   * Runs listeners on an executor, in no particular order; null restores the default. Listeners
   * that decline async execution, or that the executor rejects, run on the publishing thread.
   */
  public void setTaskExecutor(@Nullable Executor taskExecutor) {
    router.setExecutor(taskExecutor);
  }

  /** The executor for all listeners, if there is one. */
  public @Nullable Executor getTaskExecutor() {
    return router.executor;
  }

  /** Gives listeners' failures to a handler, not to the publisher; null restores the default. */
  public void setErrorHandler(@Nullable ErrorHandler errorHandler) {
    this.errorHandler = errorHandler;
    router.setErrorHandler(errorHandler == null ? null : errorHandler::handleError);
  }

  /** The handler for listeners' failures, if there is one. */
  public @Nullable ErrorHandler getErrorHandler() {
    return errorHandler;
  }

  /** Gives {@link Async} listeners' failures to a handler; null has them logged. */
  public void setAsyncUncaughtExceptionHandler(@Nullable AsyncUncaughtExceptionHandler handler) {
    this.asyncHandler = handler;
  }

  /** The handler for {@link Async} listeners' failures, if there is one. */
  public @Nullable AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
    return asyncHandler;
  }

  private final class Inside extends Hub {
    Inside(boolean global) {
      super(SimpleApplicationEventMulticaster.this, global ? null : Global.ROUTER.directory);
    }

    @Override
    protected @Nullable GenericType typeOf(ResolvableType type) {
      return type.type;
    }

    @Override
    protected void invokeListener(ApplicationListener<?> listener, ApplicationEvent event) {
      SimpleApplicationEventMulticaster.this.invokeListener(listener, event);
    }

    @Override
    protected void bind(ApplicationListenerMethodAdapter adapter, Object bean) {
      adapter.bind(this, bean);
    }

    @Override
    protected List<SynchronizationCallback> callbacksOf(
        TransactionalApplicationListener<?> listener) {
      return listener instanceof TransactionalApplicationListenerAdapter<?> adapter
          ? adapter.callbacks
          : List.of();
    }
  }
}
