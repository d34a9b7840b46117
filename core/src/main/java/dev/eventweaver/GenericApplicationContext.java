package dev.eventweaver;

import dev.eventweaver.dispatch.Completion;
import dev.eventweaver.dispatch.Dispatcher;
import dev.eventweaver.dispatch.Log;
import dev.eventweaver.dispatch.Publishing;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A context without dependency injection. Its named objects hear its events if they are listeners.
 * Events published before {@link #refresh} are held until then.
 */
public final class GenericApplicationContext implements ApplicationContext, AutoCloseable {
  private static final String ENVIRONMENT = "environment";

  private final @Nullable GenericApplicationContext parent;
  private final SimpleApplicationEventMulticaster multicaster;
  private final NamedObjects objects = new NamedObjects();
  private final Environment environment = new Environment();
  private final Object lock = new Object();

  /** Null once events flow. Changed under the lock. */
  private volatile @Nullable List<EarlyEvent> early;

  private volatile boolean refreshed;
  private volatile boolean running;
  private volatile boolean closed;

  /** A context with no parent. */
  public GenericApplicationContext() {
    this(null);
  }

  /** A context whose events go on to a parent, such as {@link Events#context}. */
  public GenericApplicationContext(@Nullable GenericApplicationContext parent) {
    this(parent, false);
    AgentAccess.announce();
  }

  GenericApplicationContext(@Nullable GenericApplicationContext parent, boolean global) {
    this.parent = parent;
    this.early = global ? null : new ArrayList<>();
    this.multicaster = new SimpleApplicationEventMulticaster(this, global);
  }

  /** Names an object, and registers it as {@link Events#register} would, but in this context. */
  public void registerBean(String name, Object bean) {
    objects.add(name, Arguments.required(bean, "bean").getClass(), () -> bean, bean);
    try {
      multicaster.registrar.register(bean);
    } catch (RuntimeException e) {
      objects.remove(name);
      throw e;
    }
  }

  /** Names an object that is created when it is asked for, or when it has an event to hear. */
  public <T> void registerBean(String name, Class<T> type, Supplier<? extends T> supplier) {
    Arguments.required(supplier, "supplier");
    multicaster.registrar.check(Arguments.required(type, "type"));
    objects.add(name, type, () -> multicaster.registrar.inject(supplier.get()), null);
    multicaster.registrar.addNamed(name, type, true);
  }

  /** Forgets a name, and unregisters its object. */
  public void removeBean(String name) {
    NamedObjects.Entry entry = objects.remove(name);
    Object bean = entry == null ? null : entry.created();
    multicaster.removeApplicationListenerBean(name);
    if (bean != null) {
      multicaster.unregister(bean);
    }
  }

  @Override
  public boolean containsBean(String name) {
    return name.equals(ENVIRONMENT) || find(name) != null;
  }

  @Override
  public Object getBean(String name) {
    NamedObjects.Entry entry = find(name);
    if (entry == null && !name.equals(ENVIRONMENT)) {
      throw NamedObjects.unknown(name);
    }
    return entry == null ? environment : entry.get();
  }

  @Override
  public Class<?> getType(String name) {
    NamedObjects.Entry entry = find(name);
    return entry != null ? entry.type : getBean(name).getClass();
  }

  private NamedObjects.@Nullable Entry find(String name) {
    NamedObjects.Entry entry = objects.find(name);
    return entry != null || parent == null ? entry : parent.find(name);
  }

  @Override
  public @Nullable GenericApplicationContext getParent() {
    return parent;
  }

  @Override
  public Environment getEnvironment() {
    return environment;
  }

  /** This context's multicaster. */
  public SimpleApplicationEventMulticaster getApplicationEventMulticaster() {
    return multicaster;
  }

  /** Adds a listener to this context's multicaster. */
  public void addApplicationListener(ApplicationListener<?> listener) {
    multicaster.addApplicationListener(listener);
  }

  /** Removes a listener from this context's multicaster. */
  public void removeApplicationListener(ApplicationListener<?> listener) {
    multicaster.removeApplicationListener(listener);
  }

  @Override
  public void publishEvent(Object event) {
    if (parent == null && early == null) {
      multicaster.publishEvent(event);
    } else {
      publish(event, null);
    }
  }

  /** See {@link Events#publishEventAsync}. For an early event, it also waits for the refresh. */
  public CompletableFuture<Void> publishEventAsync(Object event) {
    Completion completion = new Completion();
    publish(event, completion);
    completion.leave();
    return ListenerFailuresException.futureOf(completion);
  }

  private void publish(Object event, @Nullable Completion completion) {
    Arguments.required(event, "event");
    List<Dispatcher> ready = new ArrayList<>(2);
    for (GenericApplicationContext context = this; context != null; context = context.parent) {
      if (context.early == null || !context.hold(event, completion)) {
        ready.add(context.multicaster.dispatcher);
      }
    }
    if (!ready.isEmpty()) {
      Publishing.publish(ready, event, null, completion);
    }
  }

  private boolean hold(Object event, @Nullable Completion completion) {
    synchronized (lock) {
      List<EarlyEvent> held = early;
      if (held != null && completion != null) {
        completion.enter();
      }
      return held != null && held.add(new EarlyEvent(event, completion));
    }
  }

  /**
   * Delivers the early events, then publishes a {@link ContextRefreshedEvent}. If a listener fails
   * on one early event, the others are still delivered before the failure is thrown.
   */
  public void refresh() {
    synchronized (lock) {
      if (refreshed || closed) {
        throw new IllegalStateException("A context is refreshed only once. Create a new one.");
      }
      refreshed = true;
    }
    releaseEarlyEvents();
    running = true;
    publishEvent(new ContextRefreshedEvent(this));
  }

  private void releaseEarlyEvents() {
    List<EarlyEvent> held;
    synchronized (lock) {
      held = Objects.requireNonNullElse(early, List.of());
      early = null;
    }
    RuntimeException first = null;
    for (EarlyEvent next : held) {
      try {
        Publishing.publish(List.of(multicaster.dispatcher), next.event, null, next.completion);
      } catch (RuntimeException e) {
        if (first == null) {
          first = e;
        } else if (first != e) {
          first.addSuppressed(e);
        }
      } finally {
        if (next.completion != null) {
          next.completion.leave();
        }
      }
    }
    if (first != null) {
      throw first;
    }
  }

  /** Publishes a {@link ContextStartedEvent}. */
  public void start() {
    setRunning(true);
    publishEvent(new ContextStartedEvent(this));
  }

  /** Publishes a {@link ContextStoppedEvent}. */
  public void stop() {
    setRunning(false);
    publishEvent(new ContextStoppedEvent(this));
  }

  private void setRunning(boolean running) {
    if (!isActive()) {
      throw new IllegalStateException("Start and stop a context between refresh() and close().");
    }
    this.running = running;
  }

  /** Whether the context is refreshed or started, and not since stopped or closed. */
  public boolean isRunning() {
    return running;
  }

  /** Whether events flow: the context is refreshed, or is the global one, and is not closed. */
  public boolean isActive() {
    return early == null && !closed;
  }

  /**
   * Publishes a {@link ContextClosedEvent} and removes all listeners, once. A context that was
   * never refreshed delivers its early events instead.
   */
  @Override
  public void close() {
    synchronized (lock) {
      if (closed) {
        return;
      }
      closed = true;
    }
    try {
      if (early == null) {
        publishEvent(new ContextClosedEvent(this));
      } else {
        releaseEarlyEvents();
      }
    } catch (RuntimeException e) {
      Log.failed("of a closing context", e);
    } finally {
      running = false;
      multicaster.removeAllListeners();
    }
  }

  private record EarlyEvent(Object event, @Nullable Completion completion) {}
}
