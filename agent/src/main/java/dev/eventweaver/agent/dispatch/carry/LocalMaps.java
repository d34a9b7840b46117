package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Memory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Looks into the calling thread's two maps of thread locals. {@link ThreadLocal#get} cannot serve:
 * it makes the entry that it does not find, and threads started later may inherit and share it.
 */
final class LocalMaps {
  private static final String MAP = "java.lang.ThreadLocal$ThreadLocalMap";
  private static final long PLAIN = Memory.offset("java.lang.Thread", "threadLocals");
  private static final long INHERITABLE =
      Memory.offset("java.lang.Thread", "inheritableThreadLocals");
  private static final long TABLE = Memory.offset(MAP, "table");
  private static final long VALUE = Memory.offset(MAP + "$Entry", "value");
  private static final long HASH = Memory.offset("java.lang.ThreadLocal", "threadLocalHashCode");
  private static final Object[] EMPTY = {};

  /** A use of a holder's methods. */
  interface Use {
    void run() throws Throwable;
  }

  private LocalMaps() {}

  /**
   * A thread local, and where to look for it. Weak, because its class, or its supplier's, may be a
   * web application's.
   */
  static final class Place extends WeakReference<ThreadLocal<?>> {
    private final long map;
    private final int hash;

    Place(ThreadLocal<?> local) {
      super(local);
      map = local instanceof InheritableThreadLocal ? INHERITABLE : PLAIN;
      hash = (int) Memory.bits(local, HASH, Integer.BYTES);
    }

    /** Whether the thread has an entry, be it of null. */
    boolean hasEntry() {
      return entry() != null;
    }

    boolean hasValue() {
      Object entry = entry();
      return entry != null && Memory.reference(entry, VALUE) != null;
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
      @Nullable Object[] table = table(map);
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

  private static @Nullable Object[] table(long which) {
    Object map = Memory.reference(Thread.currentThread(), which);
    return map == null ? EMPTY : (Object[]) requireNonNull(Memory.reference(map, TABLE));
  }

  /**
   * The thread locals that a use touches, however its holder keeps them. It runs against empty maps
   * that are then thrown away, so the thread's own stay as they are.
   */
  static List<ThreadLocal<?>> touchedBy(Use use) {
    // A first run also touches what class loading does.
    entriesLeftBy(use);
    Set<ThreadLocal<?>> touched = entriesLeftBy(use);
    // Advice on ThreadLocal itself may keep state in one.
    touched.removeAll(entriesLeftBy(() -> new ThreadLocal<>().set(new ThreadLocal<>().get())));
    return new ArrayList<>(touched);
  }

  private static Set<ThreadLocal<?>> entriesLeftBy(Use use) {
    Set<ThreadLocal<?>> found = Collections.newSetFromMap(new IdentityHashMap<>());
    Thread thread = Thread.currentThread();
    Object plain = Memory.reference(thread, PLAIN);
    Object inheritable = Memory.reference(thread, INHERITABLE);
    try {
      Memory.put(thread, PLAIN, null);
      Memory.put(thread, INHERITABLE, null);
      try {
        use.run();
      } catch (VirtualMachineError unfinished) {
        throw unfinished;
      } catch (Throwable refusal) {
        // A holder may refuse a thread that has no context. It has looked for one by then.
      }
      addKeys(table(PLAIN), found);
      addKeys(table(INHERITABLE), found);
    } finally {
      Memory.put(thread, PLAIN, plain);
      Memory.put(thread, INHERITABLE, inheritable);
    }
    return found;
  }

  private static void addKeys(@Nullable Object[] table, Set<ThreadLocal<?>> keys) {
    for (Object entry : table) {
      if (entry instanceof Reference<?> key && key.get() instanceof ThreadLocal<?> local) {
        keys.add(local);
      }
    }
  }
}
