package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.GenericApplicationListener;
import dev.eventweaver.Ordered;
import dev.eventweaver.PriorityOrdered;
import dev.eventweaver.ResolvableType;
import dev.eventweaver.SmartApplicationListener;
import dev.eventweaver.declaration.ListenerInterface;
import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.reflect.Shape;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/** An {@link ApplicationListener}: a registered object itself, or a factory's product for it. */
class InterfaceSubscriber extends ModelSubscriber {
  private final boolean smart;

  /** Null where the listener is the registered object, which may be held weakly. */
  private final @Nullable ApplicationListener<?> product;

  /** The method for which a factory made the listener, if one did. */
  private final @Nullable ListenerMethod source;

  InterfaceSubscriber(
      Hub hub,
      Class<?> type,
      ListenerInterface declared,
      ApplicationListener<?> listener,
      @Nullable ListenerMethod source) {
    super(hub, ListenerInterface.userClassOf(type), declared.filter);
    String id = listener instanceof SmartApplicationListener s ? s.getListenerId() : null;
    this.executorName = declared.executor;
    this.method = declared.method;
    this.source = source;
    this.role = source == null ? ApplicationListener.class : source.role;
    this.name =
        id != null && !id.isEmpty() && (source == null || !id.equals(source.listenerId()))
            ? id
            : source == null ? declared.nameIn(listenerClass()) : source.name;
    this.priority = listener instanceof PriorityOrdered;
    this.smart = listener instanceof SmartApplicationListener;
    this.product = source == null ? null : listener;
    this.order = source == null ? declared.order : Math.min(declared.order, source.order);
    ask(listener);
  }

  private void ask(ApplicationListener<?> listener) {
    if (listener instanceof Ordered ordered) {
      order = ordered.getOrder();
    }
    supportsAsync = listener.supportsAsyncExecution();
  }

  @SuppressWarnings("unchecked") // It is given only events that fit.
  final ApplicationListener<ApplicationEvent> listener(Object target) {
    return (ApplicationListener<ApplicationEvent>) (product != null ? product : target);
  }

  @Override
  @Nullable ApplicationListener<?> asListener() {
    Object target = listener();
    return target == null ? null : listener(target);
  }

  @Override
  public String signature() {
    return source == null ? super.signature() : signatureOf(source.method);
  }

  @Override
  public boolean deliver(Object event) {
    return (source == null || (source.phase == null && source.executor == null))
        && super.deliver(event);
  }

  @Override
  protected Fit fit(Shape shape) {
    ApplicationListener<?> listener = asListener();
    if (listener == null || !hears(listener, shape)) {
      return Fit.NOTHING;
    }
    ask(listener); // Again, because the agent registers an object before its setters have run.
    return Fit.EVENT;
  }

  private boolean hears(ApplicationListener<?> listener, Shape shape) {
    if (listener instanceof GenericApplicationListener generic) {
      return generic.supportsEventType(ResolvableType.forType(shape.type()));
    }
    if (listener instanceof SmartApplicationListener byClass) {
      Class<?> stated = shape.type().raw();
      return ApplicationEvent.class.isAssignableFrom(stated)
          && byClass.supportsEventType(stated.asSubclass(ApplicationEvent.class));
    }
    return super.fit(shape) != Fit.NOTHING;
  }

  @Override
  protected boolean accepts(Object target, Object argument) {
    if (!smart) {
      return true;
    }
    Object source = ((ApplicationEvent) argument).getSource();
    return ((SmartApplicationListener) listener(target))
        .supportsSourceType(source == null ? null : source.getClass());
  }

  @Override
  protected @Nullable Object invoke(Object target, Object argument) {
    listener(target).onApplicationEvent((ApplicationEvent) argument);
    return null;
  }

  @Override
  protected @Nullable MethodHandle handle() throws ReflectiveOperationException {
    MethodType signature = MethodType.methodType(void.class, ApplicationEvent.class);
    return smart || product != null
        ? null
        : MethodHandles.lookup()
            .findVirtual(ApplicationListener.class, ListenerInterface.METHOD, signature);
  }
}
