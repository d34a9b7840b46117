package dev.eventweaver;

import dev.eventweaver.dispatch.Completion;
import dev.eventweaver.dispatch.Dispatcher;
import dev.eventweaver.dispatch.Log;
import dev.eventweaver.dispatch.Publishing;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The multicaster. By default listeners run in order on the publishing thread, and the first to
 * throw ends the publication.
 */
public final class SimpleApplicationEventMulticaster
    implements ApplicationEventMulticaster, ApplicationEventPublisher {
  final Dispatcher dispatcher;
  final Registrar registrar;

  /** Where listeners' results go, and what objects that ask for a publisher get. */
  final ApplicationEventPublisher publisher;

  private volatile @Nullable BeanFactory beanFactory;
  private volatile @Nullable Executor taskExecutor;
  private volatile @Nullable ErrorHandler errorHandler;
  private volatile @Nullable AsyncUncaughtExceptionHandler asyncHandler;

  /** A multicaster of its own, with no named objects. */
  public SimpleApplicationEventMulticaster() {
    this(null, false);
    AgentAccess.announce();
  }

  /** A multicaster of its own that looks names up in the given place. */
  public SimpleApplicationEventMulticaster(BeanFactory beanFactory) {
    this();
    this.beanFactory = beanFactory;
  }

  SimpleApplicationEventMulticaster(@Nullable ApplicationContext context, boolean global) {
    this.beanFactory = context;
    this.publisher = context == null ? this : context;
    this.dispatcher = new Dispatcher(new Envelopes(publisher), global);
    this.registrar = new Registrar(this, dispatcher.registry(), global);
  }

  /** See {@link Events#register}. */
  public void register(Object listener) {
    if (!registrar.register(Arguments.required(listener, "listener"))) {
      ListenerClass.of(listener).warnOfSilence();
    }
  }

  /** See {@link Events#unregister}. */
  public void unregister(Object listener) {
    dispatcher.registry().remove(Arguments.required(listener, "listener"));
  }

  @Override
  public void addApplicationListener(ApplicationListener<?> listener) {
    registrar.addInterface(Arguments.required(listener, "listener"));
  }

  /** Adds a listener for events or payloads of a class, until the result is closed. */
  public <E> ListenerRegistration addApplicationListener(
      Class<E> eventType, Consumer<? super E> listener) {
    return addApplicationListener(eventType, Ordered.LOWEST_PRECEDENCE, listener);
  }

  /** The same, at a given place among the other listeners. */
  public <E> ListenerRegistration addApplicationListener(
      Class<E> eventType, int order, Consumer<? super E> listener) {
    return registrar.addConsumer(Arguments.required(eventType, "event type"), order, listener);
  }

  /** Adds a listener for events or payloads of a generic type, until the result is closed. */
  public <E> ListenerRegistration addApplicationListener(
      ParameterizedTypeReference<E> eventType, Consumer<? super E> listener) {
    return registrar.addConsumer(eventType.getType(), Ordered.LOWEST_PRECEDENCE, listener);
  }

  @Override
  public void addApplicationListenerBean(String listenerBeanName) {
    registrar.addNamed(listenerBeanName, beans(listenerBeanName).getType(listenerBeanName), false);
  }

  @Override
  public void removeApplicationListener(ApplicationListener<?> listener) {
    registrar.removeInterface(Arguments.required(listener, "listener"));
  }

  @Override
  public void removeApplicationListenerBean(String listenerBeanName) {
    registrar.removeNamed(listenerBeanName);
  }

  @Override
  public void removeApplicationListeners(Predicate<ApplicationListener<?>> predicate) {
    registrar.removeIf(predicate);
  }

  @Override
  public void removeApplicationListenerBeans(Predicate<String> predicate) {
    registrar.names().stream().filter(predicate).forEach(registrar::removeNamed);
  }

  @Override
  public void removeAllListeners() {
    registrar.removeAll();
  }

  @Override
  public void multicastEvent(ApplicationEvent event) {
    publishEvent(event);
  }

  @Override
  public void multicastEvent(ApplicationEvent event, @Nullable ResolvableType eventType) {
    dispatcher.publish(
        Arguments.required(event, "event"), eventType == null ? null : eventType.type);
  }

  /** Delivers to this multicaster's listeners alone, at once, even if it belongs to a context. */
  @Override
  public void publishEvent(Object event) {
    dispatcher.publish(Arguments.required(event, "event"));
  }

  /** See {@link Events#publishEventAsync}. */
  public CompletableFuture<Void> publishEventAsync(Object event) {
    Completion completion = new Completion();
    Publishing.publish(List.of(dispatcher), Arguments.required(event, "event"), null, completion);
    completion.leave();
    return ListenerFailuresException.futureOf(completion);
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
    dispatcher.setExecutor(taskExecutor);
  }

  /** The executor for all listeners, if there is one. */
  public @Nullable Executor getTaskExecutor() {
    return taskExecutor;
  }

  /** Gives listeners' failures to a handler, not to the publisher; null restores the default. */
  public void setErrorHandler(@Nullable ErrorHandler errorHandler) {
    this.errorHandler = errorHandler;
    dispatcher.setErrorHandler(errorHandler == null ? null : errorHandler::handleError);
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
  BeanFactory beans(String name) {
    BeanFactory beans = beanFactory;
    if (beans == null) {
      throw new IllegalStateException(
          Log.printable("Cannot look up '" + name + "'. Call setBeanFactory on the multicaster."));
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
