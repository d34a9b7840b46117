package dev.eventweaver.agent.source.spring.guest.context;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/** A snapshot of the listeners that a multicaster has, as objects and as names of beans. */
public record RegisteredListeners(List<Object> objects, List<String> names) {
  /** The public way to ask would create lazy and prototype beans. */
  public static RegisteredListeners in(AbstractApplicationEventMulticaster multicaster) {
    Object retriever = Members.RETRIEVER.requiredOf(multicaster);
    synchronized (retriever) {
      return new RegisteredListeners(
          copy(retriever, "applicationListeners", Object.class),
          copy(retriever, "applicationListenerBeans", String.class));
    }
  }

  public static RegisteredListeners in(AbstractApplicationContext context) {
    return Members.MULTICASTER.of(context) instanceof AbstractApplicationEventMulticaster known
        ? in(known)
        : new RegisteredListeners(
            Arrays.asList(context.getApplicationListeners().toArray()), List.of());
  }

  private static <T> List<T> copy(Object retriever, String field, Class<T> type) {
    List<T> copy = new ArrayList<>();
    for (Object each : (Collection<?>) requireNonNull(Members.read(retriever, field))) {
      copy.add(type.cast(each));
    }
    return copy;
  }

  public boolean has(@Nullable Object listener) {
    for (Object each : objects) {
      if (each == listener) {
        return true;
      }
    }
    return false;
  }

  /** How many listeners it has. A singleton may be there both as an object and by name. */
  public long count(BeanView registry) {
    return objects.size() + names.stream().filter(name -> !has(registry.existing(name))).count();
  }

  /** The name of the singleton that is this listener. */
  public @Nullable String nameOf(Object listener, BeanView registry) {
    for (String name : names) {
      if (registry.existing(name) == listener) {
        return name;
      }
    }
    return null;
  }
}
