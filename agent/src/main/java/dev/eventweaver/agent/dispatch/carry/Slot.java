package dev.eventweaver.agent.dispatch.carry;

import java.lang.ref.WeakReference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread-bound context: the thread locals that hold it, and the methods that read and write it.
 * A context is handed over through those methods. A thread's own is set aside and put back entry by
 * entry, as no holder's methods can restore "never touched", or the very objects that it had.
 */
abstract class Slot {
  static final Slot[] NONE = {};

  /** Weak, because the class of a thread local, or of its supplier, may be a web application's. */
  private final WeakReference<?>[] locals;

  Slot(List<ThreadLocal<?>> locals) {
    this.locals = new WeakReference<?>[locals.size()];
    for (int i = 0; i < this.locals.length; i++) {
      this.locals[i] = new WeakReference<>(locals.get(i));
    }
  }

  /** A value that the thread's later changes do not affect, or null for no context. */
  abstract @Nullable Object read() throws Throwable;

  /** Sets what was read, on a thread that has no context. */
  abstract void write(Object value) throws Throwable;

  /** Tells the holder that the context has ended, where it does more then than forget it. */
  void end() throws Throwable {}

  /** Reads the context, and leaves no entry that the thread did not have. */
  @Nullable Object capture() throws Throwable {
    if (!isSet()) {
      return null;
    }
    long absent = 0;
    for (int i = 0; i < Math.min(locals.length, Long.SIZE); i++) {
      if (locals[i].get() instanceof ThreadLocal<?> local && !LocalMaps.hasEntry(local)) {
        absent |= 1L << i;
      }
    }
    try {
      return read();
    } finally {
      for (; absent != 0; absent &= absent - 1) {
        remove(locals[Long.numberOfTrailingZeros(absent)]);
      }
    }
  }

  /** Whether the thread may have a context. If not, it is as a new thread is. */
  boolean isSet() {
    for (WeakReference<?> each : locals) {
      if (each.get() instanceof ThreadLocal<?> local && LocalMaps.hasValue(local)) {
        return true;
      }
    }
    return false;
  }

  /** Takes the thread's own context off it. */
  void setAside(Carried delivery) throws Throwable {
    for (WeakReference<?> each : locals) {
      if (each.get() instanceof ThreadLocal<?> local && LocalMaps.hasEntry(local)) {
        setAside(local, delivery);
      }
    }
  }

  private static <T> void setAside(ThreadLocal<T> local, Carried delivery) {
    T own = local.get();
    delivery.afterwards(() -> local.set(own));
    local.remove();
  }

  /** Removes the thread's entries. */
  final void wipe() {
    for (WeakReference<?> each : locals) {
      remove(each);
    }
  }

  private static void remove(WeakReference<?> reference) {
    if (reference.get() instanceof ThreadLocal<?> local && LocalMaps.hasEntry(local)) {
      local.remove();
    }
  }

  final boolean uses(ThreadLocal<?> local) {
    for (WeakReference<?> each : locals) {
      if (each.get() == local) {
        return true;
      }
    }
    return false;
  }
}
