package dev.eventweaver;

import dev.eventweaver.hub.GeneratedNames;
import dev.eventweaver.hub.NamedObjects;
import dev.eventweaver.support.Arguments;
import dev.eventweaver.support.Completion;
import dev.eventweaver.support.CoreLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A context without dependency injection. Its named objects hear its events if they are listeners.
 * Events published before {@link #refresh} are held until then.
 */
public final class GenericApplicationContext implements ConfigurableApplicationContext {
  private static final String MULTICASTER = "applicationEventMulticaster";

  private final NamedObjects objects = new NamedObjects();
  private final Environment environment = new Environment();
  private final Object lock = new Object();

  // Set up before the refresh, which makes them visible to other threads.
  private @Nullable GenericApplicationContext parent;
  private SimpleApplicationEventMulticaster multicaster;

  /** Null once events flow. Changed under the lock. */
  private volatile @Nullable List<EarlyEvent> early;

  private volatile String id = toString();
  private volatile boolean refreshed;
  private volatile boolean running;
  private volatile boolean closed;

  /** A context with no parent. */
  public GenericApplicationContext() {
    this(null);
  }

  /** A context whose events go on to a parent, such as {@link Events#context}. */
  public GenericApplicationContext(@Nullable ApplicationContext parent) {
    this(false);
    setParent(parent);
    AgentAccess.announce();
  }

  GenericApplicationContext(boolean global) {
    this.early = global ? null : new ArrayList<>();
    this.multicaster = new SimpleApplicationEventMulticaster(global);
    multicaster.serve(this);
  }

  /**
   * Names an object, and registers it as {@link Events#register} would, but in this context. One
   * named {@code applicationEventMulticaster} becomes the context's multicaster.
   */
  public void registerBean(String name, Object bean) {
    objects.add(name, Arguments.required(bean, "bean").getClass(), () -> bean, bean);
    try {
      if (name.equals(MULTICASTER)) {
        install(bean);
      }
      multicaster.hub.enroller.register(bean, name);
    } catch (RuntimeException e) {
      objects.remove(name);
      throw e;
    }
  }

  /** Names an object that is created when it is asked for, or when it has an event to hear. */
  public <T> void registerBean(String name, Class<T> type, Supplier<? extends T> supplier) {
    Arguments.required(supplier, "supplier");
    if (MULTICASTER.equals(name)) {
      registerBean(name, (Object) supplier.get());
      return;
    }
    multicaster.hub.enroller.check(Arguments.required(type, "type"));
    objects.add(
        name, type, () -> multicaster.hub.enroller.created(supplier.get(), name, type), null);
    multicaster.hub.enroller.addNamed(name, type, true);
  }

  /** The same, through the constructor without parameters. */
  public <T> void registerBean(String name, Class<T> type) {
    registerBean(name, type, () -> NamedObjects.construct(type));
  }

  /** The same, through a supplier and under the class's name. */
  public <T> void registerBean(Class<T> type, Supplier<? extends T> supplier) {
    registerBean(type.getName(), type, supplier);
  }

  /** The same, through the constructor without parameters and under the class's name. */
  public <T> void registerBean(Class<T> type) {
    registerBean(type.getName(), type);
  }

  private void install(Object bean) {
    if (!(bean instanceof SimpleApplicationEventMulticaster given)
        || early == null
        || !multicaster.hub.router.directory.subscribers().isEmpty()) {
      throw new IllegalStateException(
          "An applicationEventMulticaster must be a SimpleApplicationEventMulticaster, and come"
              + " before any listener and the refresh. Register it first, or configure"
              + " getApplicationEventMulticaster().");
    }
    given.serve(this);
    multicaster = given;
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
    return find(name) != null || builtIn(name) != null;
  }

  @Override
  public Object getBean(String name) {
    NamedObjects.Entry entry = find(name);
    Object bean = entry != null ? entry.get() : builtIn(name);
    if (bean == null) {
      throw NamedObjects.unknown(name);
    }
    return bean;
  }

  private @Nullable Object builtIn(String name) {
    return switch (name) {
      case "environment" -> environment;
      case MULTICASTER -> multicaster;
      default -> GeneratedNames.find(name);
    };
  }

  @Override
  public <T> Map<String, T> getBeansOfType(Class<T> type) {
    Map<String, T> found = objects.ofType(type);
    if (ApplicationEventMulticaster.class.isAssignableFrom(type) && type.isInstance(multicaster)) {
      found.put(MULTICASTER, type.cast(multicaster));
    }
    return found;
  }

  @Override
  public Class<?> getType(String name) {
    NamedObjects.Entry entry = find(name);
    return entry != null ? entry.type : getBean(name).getClass();
  }

  private NamedObjects.@Nullable Entry find(String name) {
    NamedObjects.Entry entry = objects.find(name);
    return entry != null || parent == null || name.equals(MULTICASTER) ? entry : parent.find(name);
  }

  @Override
  public @Nullable GenericApplicationContext getParent() {
    return parent;
  }

  @Override
  public void setParent(@Nullable ApplicationContext parent) {
    for (ApplicationContext above = parent; above != null; above = above.getParent()) {
      if (above == this || !(above instanceof GenericApplicationContext)) {
        throw new IllegalArgumentException(
            "A parent must be a GenericApplicationContext, and not this one or a child of it.");
      }
    }
    if (early == null) {
      throw new IllegalStateException("Set a context's parent before its refresh.");
    }
    this.parent = (GenericApplicationContext) parent;
  }

  @Override
  public String getId() {
    return id;
  }

  @Override
  public void setId(String id) {
    this.id = Arguments.required(id, "id");
  }

  @Override
  public Environment getEnvironment() {
    return environment;
  }

  /** This context's multicaster. */
  public SimpleApplicationEventMulticaster getApplicationEventMulticaster() {
    return multicaster;
  }

  @Override
  public void addApplicationListener(ApplicationListener<?> listener) {
    multicaster.addApplicationListener(listener);
  }

  @Override
  public void removeApplicationListener(ApplicationListener<?> listener) {
    multicaster.removeApplicationListener(listener);
  }

  @Override
  public void publishEvent(Object event) {
    if (early == null && parent == null) {
      multicaster.publishEvent(event);
    } else {
      publish(event, null);
    }
  }

  /** See {@link Events#publishEventAsync}. For an early event, it also waits for the refresh. */
  public CompletableFuture<Void> publishEventAsync(Object event) {
    Completion completion = new Completion(ListenerFailuresException::new);
    publish(event, completion);
    completion.leave();
    return completion.future;
  }

  private void publish(Object event, @Nullable Completion completion) {
    Arguments.required(event, "event");
    List<SimpleApplicationEventMulticaster> ready = new ArrayList<>(2);
    for (GenericApplicationContext context = this; context != null; context = context.parent) {
      if (context.early == null || !context.hold(event, completion)) {
        ready.add(context.multicaster);
      }
    }
    SimpleApplicationEventMulticaster.publish(ready, event, completion);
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

  @Override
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
        SimpleApplicationEventMulticaster.publish(
            List.of(multicaster), next.event, next.completion);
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

  @Override
  public void start() {
    setRunning(true);
    publishEvent(new ContextStartedEvent(this));
  }

  @Override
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

  @Override
  public boolean isRunning() {
    return running;
  }

  @Override
  public boolean isActive() {
    return early == null && !closed;
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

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
      CoreLog.failed("of a closing context", e);
    } finally {
      running = false;
      multicaster.removeAllListeners();
    }
  }

  private record EarlyEvent(Object event, @Nullable Completion completion) {}
}
