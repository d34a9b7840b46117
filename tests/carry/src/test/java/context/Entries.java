package context;

import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** What the calling thread really holds, read without making entries. Needs java.lang open. */
public final class Entries {
  private Entries() {}

  /** For each thread local in a field of these classes or objects, which object it holds. */
  public static List<String> of(Object... owners) {
    List<String> entries = new ArrayList<>();
    for (Object owner : owners) {
      Class<?> type = owner instanceof Class<?> given ? given : owner.getClass();
      for (Field field : type.getDeclaredFields()) {
        boolean readable = !(owner instanceof Class) || Modifier.isStatic(field.getModifiers());
        if (readable && read(field, owner) instanceof ThreadLocal<?> local) {
          for (Object entry : table(local)) {
            if (entry instanceof Reference<?> key && key.get() == local) {
              Object value = read(entry.getClass(), "value", entry);
              entries.add(field.getName() + "@" + System.identityHashCode(value));
            }
          }
        }
      }
    }
    return entries;
  }

  private static Object[] table(ThreadLocal<?> local) {
    String name =
        local instanceof InheritableThreadLocal ? "inheritableThreadLocals" : "threadLocals";
    Object map = read(Thread.class, name, Thread.currentThread());
    return map == null ? new Object[0] : (Object[]) read(map.getClass(), "table", map);
  }

  private static Object read(Class<?> type, String name, Object owner) {
    try {
      return read(type.getDeclaredField(name), owner);
    } catch (NoSuchFieldException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Object read(Field field, Object owner) {
    try {
      field.setAccessible(true);
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
