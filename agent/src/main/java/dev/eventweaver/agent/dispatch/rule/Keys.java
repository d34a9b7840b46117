package dev.eventweaver.agent.dispatch.rule;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.TypeNames;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The options {@code key=}: finds the property by which an event is ordered. */
public final class Keys {
  private final List<String> keys;
  private final Set<String> used;
  private final Consumer<Class<?>> opener;

  /** By the key's spelling. Of JDK types, as it hangs on the application's classes. */
  private final ClassValue<Optional<Map.Entry<String, MethodHandle>>> readers =
      new ClassValue<>() {
        @Override
        protected Optional<Map.Entry<String, MethodHandle>> computeValue(Class<?> event) {
          return find(event);
        }
      };

  /** The opener lets the agent into a class of a named module. */
  public Keys(List<String> keys, @Nullable Keys earlier, Consumer<Class<?>> opener) {
    this.keys = keys;
    this.opener = opener;
    used = earlier == null ? ConcurrentHashMap.newKeySet() : earlier.used;
  }

  public boolean isEmpty() {
    return keys.isEmpty();
  }

  /** A key, compared by value. Its hash is taken once, and a failure to compare is a difference. */
  public record Value(Object value, int hash) {
    @Override
    public boolean equals(@Nullable Object other) {
      try {
        return other instanceof Value that
            && hash == that.hash
            && Objects.deepEquals(value, that.value);
      } catch (RuntimeException unusable) {
        return false;
      }
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** Null if the event has no key, or an unusable one, which is said once. */
  public @Nullable Value of(Object event) {
    Map.Entry<String, MethodHandle> reader =
        keys.isEmpty() ? null : readers.get(event.getClass()).orElse(null);
    if (reader == null) {
      return null;
    }
    String trouble = "is null";
    try {
      Object value = (Object) reader.getValue().invokeExact(event);
      if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
        // One order may be an int in one event, and a long in the next.
        value = ((Number) value).longValue();
      }
      if (value != null) {
        return new Value(value, Arrays.deepHashCode(new Object[] {value}));
      }
    } catch (Throwable thrown) {
      trouble = "threw " + Text.describe(thrown);
    }
    String subject = "key=" + reader.getKey() + " of a " + event.getClass().getName();
    if (Log.first(subject)) {
      Log.warn(
          "The "
              + subject
              + " "
              + trouble
              + ". Such events are delivered, in the order of their request or thread. Choose a property that is always set.");
    }
    return null;
  }

  /** The last key that fits wins. */
  private Optional<Map.Entry<String, MethodHandle>> find(Class<?> event) {
    Optional<Map.Entry<String, MethodHandle>> found = Optional.empty();
    for (String key : keys) {
      int mark = key.lastIndexOf('#');
      if (mark >= 0 && !names(new Glob(key.substring(0, mark)), event)) {
        continue;
      }
      MethodHandle reader = reader(event, key.substring(mark + 1));
      if (reader != null) {
        used.add(key);
        found = Optional.of(Map.entry(key, reader));
      } else if (mark >= 0 && !key.contains("*") && used.add(key)) {
        Log.warn(
            "The option key="
                + key
                + " is not applied: "
                + event.getName()
                + " has no such record component, getter or field. Its events keep the order of their request or thread. Check the property's name.");
      }
    }
    return found;
  }

  private static boolean names(Glob pattern, Class<?> event) {
    return Classes.hierarchy(event).stream()
        .map(Class::getName)
        .anyMatch(name -> pattern.matches(name) || pattern.matches(TypeNames.simple(name)));
  }

  private @Nullable MethodHandle reader(Class<?> event, String property) {
    if (property.isEmpty()) {
      return null;
    }
    opener.accept(event);
    String capital = Character.toUpperCase(property.charAt(0)) + property.substring(1);
    MethodType shape = MethodType.methodType(Object.class, Object.class);
    try {
      for (String name : List.of(property, "get" + capital, "is" + capital)) {
        for (Class<?> type : Classes.hierarchy(event)) {
          for (Method method : type.getDeclaredMethods()) {
            if (method.getName().equals(name)
                && method.getParameterCount() == 0
                && method.getReturnType() != void.class
                && !Modifier.isStatic(method.getModifiers())
                && type != Object.class
                && method.trySetAccessible()) {
              return MethodHandles.lookup().unreflect(method).asType(shape);
            }
          }
        }
      }
      for (Class<?> type : Classes.hierarchy(event)) {
        for (Field field : type.getDeclaredFields()) {
          if (field.getName().equals(property)
              && !Modifier.isStatic(field.getModifiers())
              && field.trySetAccessible()) {
            return MethodHandles.lookup().unreflectGetter(field).asType(shape);
          }
        }
      }
    } catch (IllegalAccessException | LinkageError unreadable) {
      Log.warnOnce(
          "Cannot look for key="
              + property
              + " in "
              + event.getName()
              + ": "
              + Text.describe(unreadable)
              + ".");
    }
    return null;
  }

  /** Says which keys no moved event had. */
  public void reportUnused() {
    for (String key : keys) {
      if (used.add(key)) {
        Log.warn(
            "No event that a rule moved had the key="
                + key
                + ", so all kept the order of their request or thread. Name a record component, getter or field, as in key=orderId or key=shop.OrderPlaced#id.");
      }
    }
  }
}
