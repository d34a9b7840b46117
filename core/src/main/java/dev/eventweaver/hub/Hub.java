package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationEventPublisher;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.ApplicationListenerMethodAdapter;
import dev.eventweaver.BeanFactory;
import dev.eventweaver.PayloadApplicationEvent;
import dev.eventweaver.ResolvableType;
import dev.eventweaver.ResolvableTypeProvider;
import dev.eventweaver.SimpleApplicationEventMulticaster;
import dev.eventweaver.TransactionalApplicationListener;
import dev.eventweaver.TransactionalApplicationListener.SynchronizationCallback;
import dev.eventweaver.dispatch.Directory;
import dev.eventweaver.dispatch.EventModel;
import dev.eventweaver.dispatch.Router;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Shape;
import dev.eventweaver.support.CoreLog;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What the parts of one multicaster share, and what the engine has to know of events. The
 * multicaster fills in the abstract methods, which reach what the API keeps to itself.
 */
public abstract class Hub implements EventModel {
  public final Router router;
  public final Enroller enroller;
  final SimpleApplicationEventMulticaster multicaster;

  /** Where listeners' results go, and what objects that ask for a publisher get. */
  public ApplicationEventPublisher publisher;

  public volatile @Nullable BeanFactory beanFactory;

  /** Takes the global multicaster's directory, or null to be the global one. */
  @SuppressWarnings("this-escape") // Its parts only keep the reference.
  protected Hub(SimpleApplicationEventMulticaster multicaster, @Nullable Directory global) {
    boolean subclassed = multicaster.getClass() != SimpleApplicationEventMulticaster.class;
    this.multicaster = multicaster;
    this.publisher = multicaster;
    this.router = new Router(this, global == null, subclassed ? new Overrides(this) : null);
    this.enroller = new Enroller(this, global == null ? router.directory : global);
  }

  protected abstract @Nullable GenericType typeOf(ResolvableType type);

  protected abstract void invokeListener(ApplicationListener<?> listener, ApplicationEvent event);

  protected abstract void bind(ApplicationListenerMethodAdapter adapter, Object bean);

  protected abstract List<SynchronizationCallback> callbacksOf(
      TransactionalApplicationListener<?> listener);

  /** Where a name is to be looked up. */
  public BeanFactory beans(String name) {
    BeanFactory beans = beanFactory;
    if (beans == null) {
      throw new IllegalStateException(
          CoreLog.printable(
              "Cannot look up '" + name + "'. Call setBeanFactory on the multicaster."));
    }
    return beans;
  }

  Object bean(String name) {
    return beans(name).getBean(name);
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

  /** The shape of an event or payload of a class that does not provide its type. */
  static Shape shapeOf(Class<?> type) {
    return ApplicationEvent.class.isAssignableFrom(type)
        ? new Shape(type, GenericType.of(type), null, false)
        : bare(type, GenericType.of(type));
  }

  private static Shape bare(Class<?> payloadClass, GenericType payloadType) {
    Class<?> envelope = PayloadApplicationEvent.class;
    return new Shape(envelope, GenericType.of(envelope, payloadType), payloadClass, true);
  }

  @Override
  public Shape shapeOf(Object event, @Nullable GenericType stated) {
    GenericType type = stated != null ? stated : typeOf(ResolvableType.forInstance(event));
    if (type == null) {
      type = GenericType.of(event.getClass());
    }
    if (!(event instanceof ApplicationEvent)) {
      return bare(event.getClass(), type);
    }
    Object payload = unwrap(event);
    return new Shape(event.getClass(), type, payload == event ? null : payload.getClass(), false);
  }

  @Override
  public boolean describesItself(Object event) {
    return event instanceof ResolvableTypeProvider;
  }

  @Override
  public ApplicationEvent wrap(Object event) {
    return event instanceof ApplicationEvent whole
        ? whole
        : new PayloadApplicationEvent<>(publisher, event);
  }

  @Override
  public Object unwrap(Object event) {
    return event instanceof PayloadApplicationEvent<?> envelope ? envelope.getPayload() : event;
  }
}
