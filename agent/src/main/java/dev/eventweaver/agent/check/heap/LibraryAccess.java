package dev.eventweaver.agent.check.heap;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reaches into libraries by name, whichever version and class loader they are of. It pins no class.
 * A member that is missing is an exception, never a null that could pass for an answer.
 */
public final class LibraryAccess {
  private final WeakIdentityMap<Class<?>, Known> classes = new WeakIdentityMap<>();

  private static final class Known {
    final Set<String> supertypes;
    final Map<String, Integer> indexes = new ConcurrentHashMap<>();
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
    List<Field> fields = Fields.ofInstances(object.getClass());
    return Fields.read(fields.get(indexOf(name, fields, object.getClass())), object);
  }

  public boolean flag(Object object, String name) throws NoSuchFieldException {
    if (field(object, name) instanceof Boolean flag) {
      return flag;
    }
    throw new NoSuchFieldException(object.getClass().getName() + "#" + name);
  }

  private int indexOf(String name, List<Field> fields, Class<?> type) throws NoSuchFieldException {
    Map<String, Integer> indexes = known(type).indexes;
    Integer known = indexes.get(name);
    if (known != null) {
      return known;
    }
    // From the top, since a subclass may have a field of its own by the library's name.
    for (int i = fields.size() - 1; i >= 0; i--) {
      if (fields.get(i).getName().equals(name)) {
        indexes.put(name, i);
        return i;
      }
    }
    throw new NoSuchFieldException(type.getName() + "#" + name);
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
    for (Field field : Fields.ofClass(type)) {
      if (field.getType().isInstance(value) && Fields.read(field, null) == value) {
        return field;
      }
    }
    return null;
  }
}
