package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.JdkInternals;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the calling thread's two maps of thread locals, and never writes to them. {@link
 * ThreadLocal#get} cannot serve: it makes the entry that it does not find, and threads started
 * later may inherit and share it.
 */
public final class LocalMaps {
  private static final String MAP = "java.lang.ThreadLocal$ThreadLocalMap";
  private static final VarHandle PLAIN = handle("java.lang.Thread", "threadLocals");
  private static final VarHandle INHERITABLE =
      handle("java.lang.Thread", "inheritableThreadLocals");
  private static final VarHandle TABLE = handle(MAP, "table");
  private static final VarHandle VALUE = handle(MAP + "$Entry", "value");
  private static final VarHandle HASH = handle("java.lang.ThreadLocal", "threadLocalHashCode");
  private static final Object[] EMPTY = {};

  private LocalMaps() {}

  private static VarHandle handle(String className, String field) {
    try {
      Class<?> type = Class.forName(className);
      JdkInternals.open(type);
      return MethodHandles.privateLookupIn(type, MethodHandles.lookup())
          .unreflectVarHandle(type.getDeclaredField(field));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This JDK keeps thread locals in an unknown way", e);
    }
  }

  /**
   * A thread local, and where to look for it. Weak, because its class, or its supplier's, may be a
   * web application's.
   */
  static final class Place extends WeakReference<ThreadLocal<?>> {
    private final boolean inheritable;
    private final int hash;

    Place(ThreadLocal<?> local) {
      super(local);
      inheritable = local instanceof InheritableThreadLocal;
      hash = (int) HASH.get(local);
    }

    /** Whether the thread has an entry, be it of null. */
    boolean hasEntry() {
      return entry() != null;
    }

    boolean hasValue() {
      Object entry = entry();
      return entry != null && VALUE.get(entry) != null;
    }

    /** Removes the thread's entry. */
    void remove() {
      ThreadLocal<?> local = get();
      if (local != null && hasEntry()) {
        local.remove();
      }
    }

    /** A table's size is a power of two, it is probed linearly, and it is never full. */
    @SuppressWarnings("unchecked")
    private @Nullable Object entry() {
      @Nullable Object[] table = table(inheritable);
      for (int i = hash; table.length > 0; i++) {
        Reference<Object> entry = (Reference<Object>) table[i & (table.length - 1)];
        ThreadLocal<?> local = entry == null ? null : get();
        if (entry == null || local == null) {
          break;
        } else if (entry.refersTo(local)) {
          return entry;
        }
      }
      return null;
    }
  }

  /** The thread locals for which the thread has an entry. */
  static Set<ThreadLocal<?>> keys() {
    Set<ThreadLocal<?>> keys = Collections.newSetFromMap(new IdentityHashMap<>());
    for (boolean inheritable : new boolean[] {false, true}) {
      for (Object entry : table(inheritable)) {
        if (entry instanceof Reference<?> key && key.get() instanceof ThreadLocal<?> local) {
          keys.add(local);
        }
      }
    }
    return keys;
  }

  /** The thread's values that are not null, in the inheritable thread locals or in all. */
  public static IdentityHashMap<ThreadLocal<?>, Object> values(boolean onlyInheritable) {
    IdentityHashMap<ThreadLocal<?>, Object> values = new IdentityHashMap<>();
    for (boolean inheritable : new boolean[] {onlyInheritable, true}) {
      for (Object entry : table(inheritable)) {
        if (entry instanceof Reference<?> key
            && key.get() instanceof ThreadLocal<?> local
            && VALUE.get(entry) != null) {
          values.put(local, VALUE.get(entry));
        }
      }
    }
    return values;
  }

  /** The thread's map of inheritable thread locals, only to be told from others. */
  public static @Nullable Object inheritable() {
    return INHERITABLE.get(Thread.currentThread());
  }

  private static @Nullable Object[] table(boolean inheritable) {
    Thread thread = Thread.currentThread();
    Object map = inheritable ? INHERITABLE.get(thread) : PLAIN.get(thread);
    return map == null ? EMPTY : (Object[]) TABLE.get(map);
  }
}
