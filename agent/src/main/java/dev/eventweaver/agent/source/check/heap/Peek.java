package dev.eventweaver.agent.source.check.heap;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Memory;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reaches into libraries by name, whichever version and class loader they are of. It pins no class.
 * A member that is missing is an exception, never a null that could pass for an answer.
 */
public final class Peek {
  private final WeakIdentityMap<Class<?>, Known> classes = new WeakIdentityMap<>();

  private static final class Known {
    final Set<String> supertypes;
    final Map<String, Long> offsets = new ConcurrentHashMap<>();
    final Map<String, WeakReference<Method>> methods = new ConcurrentHashMap<>();

    Known(Class<?> type) {
      supertypes = Classes.hierarchy(type).stream().map(Class::getName).collect(Collectors.toSet());
    }
  }

  private Known known(Class<?> type) {
    Known known = classes.get(type);
    return known != null ? known : classes.putIfAbsent(type, new Known(type));
  }

  /** Whether the object is an instance of a type with this name. */
  public boolean is(@Nullable Object object, String typeName) {
    return object != null && known(object.getClass()).supertypes.contains(typeName);
  }

  public @Nullable Object field(Object object, String name) throws NoSuchFieldException {
    return Memory.reference(object, offset(object.getClass(), name, 0));
  }

  public boolean flag(Object object, String name) throws NoSuchFieldException {
    return Memory.bits(object, offset(object.getClass(), name, 1), 1) != 0;
  }

  private long offset(Class<?> type, String name, int width) throws NoSuchFieldException {
    Map<String, Long> offsets = known(type).offsets;
    Long known = offsets.get(name);
    if (known != null) {
      return known;
    }
    // From the top, since a subclass may have a field of its own by the library's name.
    Field found = null;
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        if (field.getName().equals(name)
            && !Modifier.isStatic(field.getModifiers())
            && Memory.width(field.getType()) == width) {
          found = field;
        }
      }
    }
    if (found == null) {
      throw new NoSuchFieldException(type.getName() + "#" + name);
    }
    long offset = Memory.offset(found);
    offsets.put(name, offset);
    return offset;
  }

  /** Calls a public method whose parameters, if it has any, are of type {@code Object}. */
  public @Nullable Object call(Object object, String name, Object... arguments)
      throws ReflectiveOperationException {
    Map<String, WeakReference<Method>> methods = known(object.getClass()).methods;
    WeakReference<Method> cached = methods.get(name);
    Method method = cached == null ? null : cached.get();
    if (method == null) {
      Class<?>[] parameters = new Class<?>[arguments.length];
      Arrays.fill(parameters, Object.class);
      method = object.getClass().getMethod(name, parameters);
      method.trySetAccessible();
      methods.put(name, new WeakReference<>(method));
    }
    return method.invoke(object, arguments);
  }

  /** The static field of the class that holds this very object, if one does. */
  public static @Nullable Field holderOf(Object value, Class<?> type) {
    for (Field field : Classes.fields(type)) {
      if (Modifier.isStatic(field.getModifiers())
          && field.getType().isInstance(value)
          && Memory.ofStatic(field) == value) {
        return field;
      }
    }
    return null;
  }
}
