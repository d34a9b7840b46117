package dev.eventweaver.hub;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationListener;
import dev.eventweaver.GenericApplicationListener;
import dev.eventweaver.Ordered;
import dev.eventweaver.PriorityOrdered;
import dev.eventweaver.ResolvableType;
import dev.eventweaver.SmartApplicationListener;
import dev.eventweaver.TransactionalApplicationListener;
import dev.eventweaver.declaration.Delegates;
import dev.eventweaver.declaration.ListenerClass;
import dev.eventweaver.declaration.ListenerInterface;
import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.reflect.Shape;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/** An {@link ApplicationListener}: a registered object itself, or a factory's product for it. */
public class InterfaceSubscriber extends ModelSubscriber {
  private final boolean smart;

  /** Whether the engine enrols for it, so that the agent sees the phase and the real work. */
  private final boolean transactional;

  /** Whether calling it only has it wait for a transaction. */
  private final boolean enrolsItself;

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
    String id =
        listener instanceof SmartApplicationListener s
            ? s.getListenerId()
            : listener instanceof TransactionalApplicationListener<?> t ? t.getListenerId() : null;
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
    this.transactional = enrolsAsUsual(listener);
    this.enrolsItself =
        !transactional
            && (listener instanceof TransactionalApplicationListener
                || Delegates.innermost(listener) instanceof TransactionalApplicationListener);
    this.product = source == null ? null : listener;
    this.order = source == null ? declared.order : Math.min(declared.order, source.order);
    ask(listener);
  }

  private static boolean enrolsAsUsual(ApplicationListener<?> listener) {
    ListenerInterface own =
        listener instanceof TransactionalApplicationListener
            ? ListenerClass.of(listener).listenerInterface
            : null;
    return own != null && own.method.getDeclaringClass() == TransactionalApplicationListener.class;
  }

  private void ask(ApplicationListener<?> listener) {
    if (transactional) {
      phase = ((TransactionalApplicationListener<?>) listener).getTransactionPhase().name();
    }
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
        && !enrolsItself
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
    return listener instanceof SmartApplicationListener chooser
        ? chooses(chooser, ResolvableType.forType(shape.type()))
        : super.fit(shape) != Fit.NOTHING;
  }

  /** Asks the listener whether it hears events of the type. */
  public static boolean chooses(SmartApplicationListener listener, ResolvableType type) {
    if (listener instanceof GenericApplicationListener generic) {
      return generic.supportsEventType(type);
    }
    return ApplicationEvent.class.isAssignableFrom(type.toClass())
        && listener.supportsEventType(type.toClass().asSubclass(ApplicationEvent.class));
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
    if (transactional) {
      var listener = (TransactionalApplicationListener<?>) listener(target);
      PhaseSubscriber.process(hub, listener, (ApplicationEvent) argument);
    } else {
      listener(target).onApplicationEvent((ApplicationEvent) argument);
    }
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
