package dev.eventweaver;

import dev.eventweaver.dispatch.Completion;
import dev.eventweaver.dispatch.CoreLog;
import dev.eventweaver.dispatch.Publishing;
import dev.eventweaver.dispatch.Router;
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
  final Router router;
  final Enroller enroller;

  /** Where listeners' results go, and what objects that ask for a publisher get. */
  ApplicationEventPublisher publisher;

  final boolean subclassed = getClass() != SimpleApplicationEventMulticaster.class;

  private volatile @Nullable BeanFactory beanFactory;
  private volatile @Nullable Executor taskExecutor;
  private volatile @Nullable ErrorHandler errorHandler;
  private volatile @Nullable AsyncUncaughtExceptionHandler asyncHandler;

  /** A multicaster of its own, with no named objects. */
  @SuppressWarnings("this-escape") // Its parts only keep the reference.
  public SimpleApplicationEventMulticaster() {
    this(null, false);
    AgentAccess.announce();
  }

  /** A multicaster of its own that looks names up in the given place. */
  @SuppressWarnings("this-escape") // As above.
  public SimpleApplicationEventMulticaster(BeanFactory beanFactory) {
    this();
    this.beanFactory = beanFactory;
  }

  SimpleApplicationEventMulticaster(@Nullable ApplicationContext context, boolean global) {
    this.beanFactory = context;
    this.publisher = context == null ? this : context;
    this.router = new Router(new Envelopes(this), global, subclassed ? new Overrides(this) : null);
    this.enroller = new Enroller(this, router.directory(), global);
  }

  /** Becomes the multicaster of a context that is not yet refreshed. */
  final void serve(ApplicationContext context) {
    beanFactory = context;
    publisher = context;
  }

  /** See {@link Events#register}. */
  public void register(Object listener) {
    if (!enroller.register(Arguments.required(listener, "listener"), null)) {
      ListenerClass.of(listener).warnOfSilence();
    }
  }

  /** See {@link Events#unregister}. */
  public void unregister(Object listener) {
    router.directory().remove(Arguments.required(listener, "listener"));
  }

  @Override
  public void addApplicationListener(ApplicationListener<?> listener) {
    enroller.addInterface(Arguments.required(listener, "listener"));
  }

  /** Adds a listener for events or payloads of a class, until the result is closed. */
  public <E> ListenerRegistration addApplicationListener(
      Class<E> eventType, Consumer<? super E> listener) {
    return addApplicationListener(eventType, Ordered.LOWEST_PRECEDENCE, listener);
  }

  /** The same, at a given place among the other listeners. */
  public <E> ListenerRegistration addApplicationListener(
      Class<E> eventType, int order, Consumer<? super E> listener) {
    return enroller.addConsumer(Arguments.required(eventType, "event type"), order, listener);
  }

  /** Adds a listener for events or payloads of a generic type, until the result is closed. */
  public <E> ListenerRegistration addApplicationListener(
      ParameterizedTypeReference<E> eventType, Consumer<? super E> listener) {
    return enroller.addConsumer(eventType.getType(), Ordered.LOWEST_PRECEDENCE, listener);
  }

  @Override
  public void addApplicationListenerBean(String listenerBeanName) {
    enroller.addNamed(listenerBeanName, beans(listenerBeanName).getType(listenerBeanName), false);
  }

  @Override
  public void removeApplicationListener(ApplicationListener<?> listener) {
    enroller.removeInterface(Arguments.required(listener, "listener"));
  }

  @Override
  public void removeApplicationListenerBean(String listenerBeanName) {
    enroller.removeNamed(listenerBeanName);
  }

  @Override
  public void removeApplicationListeners(Predicate<ApplicationListener<?>> predicate) {
    enroller.removeIf(predicate);
  }

  @Override
  public void removeApplicationListenerBeans(Predicate<String> predicate) {
    enroller.names().stream().filter(predicate).forEach(enroller::removeNamed);
  }

  @Override
  public void removeAllListeners() {
    enroller.removeAll();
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
      enroller.call(listener, event);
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
    return ModelSubscriber.asListeners(router.directory().subscribers());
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
      ApplicationEvent envelope = (ApplicationEvent) router.model().wrap(event);
      multicastEvent(envelope, ResolvableType.forInstance(envelope));
    } else {
      router.publish(event);
    }
  }

  /** See {@link Events#publishEventAsync}. */
  public CompletableFuture<Void> publishEventAsync(Object event) {
    Completion completion = new Completion();
    Publishing.publish(List.of(router), Arguments.required(event, "event"), null, completion);
    completion.leave();
    return ListenerFailuresException.futureOf(completion);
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
    this.beanFactory = beanFactory;
  }

  /**
   * Runs listeners on an executor, in no particular order; null restores the default. Listeners
   * that decline async execution, or that the executor rejects, run on the publishing thread.
   */
  public void setTaskExecutor(@Nullable Executor taskExecutor) {
    this.taskExecutor = taskExecutor;
    router.setExecutor(taskExecutor);
  }

  /** The executor for all listeners, if there is one. */
  public @Nullable Executor getTaskExecutor() {
    return taskExecutor;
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

  /** Where a name is to be looked up. */
  final BeanFactory beans(String name) {
    BeanFactory beans = beanFactory;
    if (beans == null) {
      throw new IllegalStateException(
          CoreLog.printable(
              "Cannot look up '" + name + "'. Call setBeanFactory on the multicaster."));
    }
    return beans;
  }

  Executor executorNamed(String name) {
    if (!name.isEmpty()) {
      return beans(name).getBean(name, Executor.class);
    }
    BeanFactory beans = beanFactory;
    return beans != null && beans.containsBean("taskExecutor")
        ? beans.getBean("taskExecutor", Executor.class)
        : DefaultExecutor.POOL;
  }
}
