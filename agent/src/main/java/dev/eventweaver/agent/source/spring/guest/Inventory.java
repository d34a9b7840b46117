package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.support.log.Log;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;

/** Lists listeners as they are now. */
final class Inventory {
  private final Contexts contexts;
  private final Describer describer;
  private final Adoption adoption;

  Inventory(Contexts contexts, Describer describer, Adoption adoption) {
    this.contexts = contexts;
    this.describer = describer;
    this.adoption = adoption;
  }

  List<Description> all() {
    List<Description> all = new ArrayList<>();
    contexts.active().forEach(context -> all.addAll(of(context)));
    all.addAll(adopted());
    return all;
  }

  List<Description> adopted() {
    return ofAdopted(adoption.receivers());
  }

  List<Description> ofAdopted(List<?> receivers) {
    return describe(
        new Registered(List.copyOf(receivers), List.of()),
        Describer.Home.of(Adoption.OWNER, null, null));
  }

  /** An implementer of the interface, as it would be if it were registered. */
  Description ofClass(Class<?> type) {
    return describer.describe(type.getName(), type, Describer.Home.of(Adoption.OWNER, null, null));
  }

  List<Description> of(AbstractApplicationContext context) {
    return describe(
        Registered.in(context),
        Describer.Home.of(contexts.of(context).id, context, Members.MULTICASTER.of(context)));
  }

  private List<Description> describe(Registered registered, Describer.Home home) {
    BeanView registry = home.registry();
    List<Description> listeners = new ArrayList<>();
    for (Object receiver : registered.objects()) {
      add(
          listeners,
          () -> describer.describe(receiver, registered.nameOf(receiver, registry), home));
    }
    for (String name : registered.names()) {
      Object bean = registry.existing(name);
      Class<?> type = bean == null ? registry.type(name) : null;
      if (bean instanceof ApplicationListener && !registered.has(bean)) {
        add(listeners, () -> describer.describe(bean, name, home));
      } else if (type != null) {
        add(listeners, () -> describer.describe(name, type, home));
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
}
