package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.context.RegisteredListeners;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.support.log.Log;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListener;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;

/** Lists listeners as they are now. */
public final class Inventory {
  private final Contexts contexts;
  private final Describer describer;
  private final Multicasters multicasters;

  public Inventory(Contexts contexts, Describer describer, Multicasters multicasters) {
    this.contexts = contexts;
    this.describer = describer;
    this.multicasters = multicasters;
  }

  public List<Description> all() {
    List<Description> all = new ArrayList<>();
    contexts.active().forEach(context -> all.addAll(of(context)));
    all.addAll(adopted());
    return all;
  }

  public List<Description> adopted() {
    AbstractApplicationEventMulticaster multicaster = multicasters.adopted();
    return multicaster == null
        ? List.of()
        : ofAdopted(RegisteredListeners.in(multicaster).objects());
  }

  public List<Description> ofAdopted(List<?> receivers) {
    return describe(
        new RegisteredListeners(List.copyOf(receivers), List.of()),
        Describer.Registration.of(Multicasters.ADOPTED, null, null));
  }

  /** An implementer of the interface, as it would be if it were registered. */
  Description ofClass(Class<?> type) {
    return describer.describe(
        type.getName(), type, Describer.Registration.of(Multicasters.ADOPTED, null, null));
  }

  public List<Description> of(AbstractApplicationContext context) {
    return describe(
        RegisteredListeners.in(context),
        Describer.Registration.of(
            contexts.of(context).id, context, Members.MULTICASTER.of(context)));
  }

  private List<Description> describe(
      RegisteredListeners registered, Describer.Registration registration) {
    BeanView registry = registration.registry();
    List<Description> listeners = new ArrayList<>();
    for (Object receiver : registered.objects()) {
      add(
          listeners,
          () -> describer.describe(receiver, registered.nameOf(receiver, registry), registration));
    }
    for (String name : registered.names()) {
      Object bean = registry.existing(name);
      Class<?> type = bean == null ? registry.type(name) : null;
      if (bean instanceof ApplicationListener && !registered.has(bean)) {
        add(listeners, () -> describer.describe(bean, name, registration));
      } else if (type != null) {
        add(listeners, () -> describer.describe(name, type, registration));
      }
    }
    listeners.sort(Comparator.comparingInt(listener -> listener.info().order()));
    return listeners;
  }

  /** One listener whose getter throws must not hide the others. */
  private static void add(List<Description> listeners, Supplier<Description> description) {
    try {
      listeners.add(description.get());
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("describing a listener", fault);
    }
  }

  /** The adapters that Spring would make for the class's methods, as yet without a context. */
  public static List<ApplicationListenerMethodAdapter> adaptMethods(
      String beanName, Class<?> type) {
    List<ApplicationListenerMethodAdapter> adapters = new ArrayList<>();
    ReflectionUtils.MethodFilter listens =
        method -> AnnotatedElementUtils.hasAnnotation(method, EventListener.class);
    for (Method method : MethodIntrospector.selectMethods(type, listens)) {
      ApplicationListenerMethodAdapter transactional =
          Members.HAS_TRANSACTIONS ? Transactions.adapt(beanName, type, method) : null;
      adapters.add(
          transactional != null
              ? transactional
              : new ApplicationListenerMethodAdapter(beanName, type, method));
    }
    return adapters;
  }
}
