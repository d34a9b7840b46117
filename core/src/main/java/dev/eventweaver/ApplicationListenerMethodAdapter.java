package dev.eventweaver;

import dev.eventweaver.declaration.ListenerClass;
import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.hub.Hub;
import dev.eventweaver.hub.MethodSubscriber;
import dev.eventweaver.hub.NamedObjects;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import org.jspecify.annotations.Nullable;

/**
 * The listener that a method is when no factory takes it, for an {@link EventListenerFactory} to
 * extend and return.
 */
public class ApplicationListenerMethodAdapter implements GenericApplicationListener {
  private final String beanName;
  private final Class<?> targetClass;
  private final ListenerMethod declared;
  private volatile @Nullable Binding binding;

  /** Takes the arguments of {@link EventListenerFactory#createApplicationListener}. */
  public ApplicationListenerMethodAdapter(String beanName, Class<?> targetClass, Method method) {
    this.beanName = beanName;
    this.targetClass = targetClass;
    this.declared = ListenerClass.of(targetClass).listenerMethod(method).withoutFactory();
  }

  /** The object is held weakly here, because its registration decides how long it lives. */
  final void bind(Hub hub, Object bean) {
    MethodSubscriber subscriber =
        new MethodSubscriber(hub, targetClass, declared) {
          @Override
          protected @Nullable Object invoke(Object target, Object argument) {
            return doInvoke(argumentsOf(declared.method, argument));
          }
        };
    binding = new Binding(subscriber, new WeakReference<>(bean));
  }

  private Binding binding() {
    Binding bound = binding;
    if (bound == null) {
      throw new IllegalStateException(
          "An ApplicationListenerMethodAdapter has no object. Return it from a factory as it is.");
    }
    return bound;
  }

  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    if (!declared.isSilent()) {
      processEvent(event);
    }
  }

  /**
   * Calls {@link #doInvoke} if the event fits and meets the condition, and publishes the result.
   */
  public void processEvent(ApplicationEvent event) {
    Binding bound = binding();
    bound.subscriber.hub.router.deliver(bound.subscriber, bound.bean.get(), event);
  }

  /** Calls the method and returns its result. */
  protected @Nullable Object doInvoke(Object... args) {
    Object bean = getTargetBean();
    try {
      return declared.invoker.invoke(bean, args.length == 0 ? args : args[0]);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable checked) {
      throw new UndeclaredThrowableException(checked);
    }
  }

  /** The object that the method is called on; for a static method, its class. */
  protected Object getTargetBean() {
    Object bean = binding().bean.get();
    if (bean == null) {
      throw NamedObjects.unknown(beanName);
    }
    return bean;
  }

  /** The method. */
  public Method getTargetMethod() {
    return declared.method;
  }

  /** The method's condition, if it has one. */
  protected @Nullable String getCondition() {
    return declared.condition;
  }

  @Override
  public boolean supportsEventType(ResolvableType eventType) {
    return declared.filter.supports(eventType.type);
  }

  @Override
  public int getOrder() {
    return declared.order;
  }

  @Override
  public String getListenerId() {
    return declared.listenerId();
  }

  @Override
  public boolean supportsAsyncExecution() {
    return declared.phase == null;
  }

  private record Binding(MethodSubscriber subscriber, WeakReference<Object> bean) {}
}
