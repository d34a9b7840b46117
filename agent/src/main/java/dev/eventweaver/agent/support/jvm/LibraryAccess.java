package dev.eventweaver.agent.support.jvm;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodType;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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

  /**
   * Calls a public method. Of its overloads with one number of parameters, only one may ever be
   * asked for.
   */
  public @Nullable Object call(Object object, String name, Object... arguments)
      throws ReflectiveOperationException {
    Map<String, WeakReference<Method>> methods = known(object.getClass()).methods;
    String key = arguments.length == 0 ? name : name + arguments.length;
    WeakReference<Method> cached = methods.get(key);
    Method method = cached == null ? null : cached.get();
    if (method == null) {
      method =
          arguments.length == 0
              ? object.getClass().getMethod(name)
              : taking(object.getClass(), name, arguments);
      method.trySetAccessible();
      methods.put(key, new WeakReference<>(method));
    }
    return method.invoke(object, arguments);
  }

  /** Calls each getter on the result of the one before, none of which may be null. */
  public Object get(Object first, String... getters) throws ReflectiveOperationException {
    Object value = first;
    for (String getter : getters) {
      value = requireNonNull(call(value, getter), getter);
    }
    return value;
  }

  private static Method taking(Class<?> type, String name, Object[] arguments)
      throws NoSuchMethodException {
    for (Method method : type.getMethods()) {
      if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
        MethodType boxed = MethodType.methodType(void.class, method.getParameterTypes()).wrap();
        if (IntStream.range(0, arguments.length)
            .allMatch(i -> boxed.parameterType(i).isInstance(arguments[i]))) {
          return method;
        }
      }
    }
    throw new NoSuchMethodException(type.getName() + "." + name);
  }

  /** The same field as {@link #field} reads. */
  public void set(Object object, String name, Object value) throws ReflectiveOperationException {
    List<Field> fields = Fields.ofInstances(object.getClass());
    fields.get(indexOf(name, fields, object.getClass())).set(object, value);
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
