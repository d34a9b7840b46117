package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import java.lang.ref.Reference;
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
  private static final long PLAIN = RawMemory.offset("java.lang.Thread", "threadLocals");
  private static final long INHERITABLE =
      RawMemory.offset("java.lang.Thread", "inheritableThreadLocals");
  private static final long TABLE = RawMemory.offset(MAP, "table");
  private static final long VALUE = RawMemory.offset(MAP + "$Entry", "value");
  private static final long HASH = RawMemory.offset("java.lang.ThreadLocal", "threadLocalHashCode");
  private static final Object[] EMPTY = {};

  /** A use of a holder's methods. */
  interface Use {
    void run() throws Throwable;
  }

  private LocalMaps() {}

  /** Whether the thread has an entry, be it of null. */
  static boolean hasEntry(ThreadLocal<?> local) {
    return entry(local) != null;
  }

  static boolean hasValue(ThreadLocal<?> local) {
    Object entry = entry(local);
    return entry != null && RawMemory.get(entry, VALUE) != null;
  }

  /** A table's size is a power of two, it is probed linearly, and it is never full. */
  @SuppressWarnings("unchecked")
  private static @Nullable Object entry(ThreadLocal<?> local) {
    @Nullable Object[] table = table(local instanceof InheritableThreadLocal ? INHERITABLE : PLAIN);
    if (table.length == 0) {
      return null;
    }
    for (int i = RawMemory.getInt(local, HASH); ; i++) {
      Reference<Object> entry = (Reference<Object>) table[i & (table.length - 1)];
      if (entry == null || entry.refersTo(local)) {
        return entry;
      }
    }
  }

  private static @Nullable Object[] table(long which) {
    Object map = RawMemory.get(Thread.currentThread(), which);
    return map == null ? EMPTY : (Object[]) requireNonNull(RawMemory.get(map, TABLE));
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
    Object plain = RawMemory.get(thread, PLAIN);
    Object inheritable = RawMemory.get(thread, INHERITABLE);
    try {
      RawMemory.put(thread, PLAIN, null);
      RawMemory.put(thread, INHERITABLE, null);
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
      RawMemory.put(thread, PLAIN, plain);
      RawMemory.put(thread, INHERITABLE, inheritable);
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
