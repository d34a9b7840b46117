package dev.eventweaver.agent.dispatch.carry;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread-bound context: the thread locals that hold it, and the methods that read and write it.
 * A context is handed over through those methods. A thread's own is set aside and put back entry by
 * entry, as no holder's methods can restore "never touched", or the very objects that it had.
 */
abstract class ContextSlot {
  static final ContextSlot[] NONE = {};

  final BackingLocals locals;

  ContextSlot(BackingLocals locals) {
    this.locals = locals;
  }

  /** A value that the thread's later changes do not affect, or null for no context. */
  abstract @Nullable Object read() throws Throwable;

  /** Sets what was read, on a thread that has no context. */
  abstract void write(Object value) throws Throwable;

  /** The same, for a holder that gives a scope. That is closed when the task ends. */
  @Nullable AutoCloseable enter(Object value) throws Throwable {
    write(value);
    return null;
  }

  /** Adds to a row what can outlast this process of a value that was read. */
  void store(Object value, StoredContext row) throws Throwable {}

  /** The value to write for a row, or null for no context. */
  @Nullable Object load(StoredContext row) throws Throwable {
    return null;
  }

  /** Tells the holder that the context has ended, where it does more then than forget it. */
  void end() throws Throwable {}

  /** Reads the context, and leaves no entry that the thread did not have. */
  @Nullable Object capture() throws Throwable {
    if (!isSet()) {
      return null;
    }
    LocalMaps.Place[] places = locals.places();
    long absent = 0;
    for (int i = 0; i < Math.min(places.length, Long.SIZE); i++) {
      absent |= places[i].hasEntry() ? 0 : 1L << i;
    }
    try {
      return read();
    } finally {
      for (; absent != 0; absent &= absent - 1) {
        places[Long.numberOfTrailingZeros(absent)].remove();
      }
    }
  }

  /** False if the thread is as a new thread is, so that there is nothing to capture or clear. */
  boolean isTouched() {
    for (LocalMaps.Place place : locals.places()) {
      if (place.hasEntry()) {
        return true;
      }
    }
    return false;
  }

  /** Whether the thread may have a context. */
  boolean isSet() {
    for (LocalMaps.Place place : locals.places()) {
      if (place.hasValue()) {
        return true;
      }
    }
    return false;
  }

  /** Takes the thread's own context off it, and adds the steps that give it back. */
  void setAside(List<HolderCall> undo) throws Throwable {
    for (LocalMaps.Place place : locals.places()) {
      ThreadLocal<?> local = place.get();
      if (local != null && place.hasEntry()) {
        setAside(local, undo);
      }
    }
  }

  private static <T> void setAside(ThreadLocal<T> local, List<HolderCall> undo) {
    T own = local.get();
    undo.add(() -> local.set(own));
    local.remove();
  }

  /** Removes the thread's entries. */
  final void wipe() {
    for (LocalMaps.Place place : locals.places()) {
      place.remove();
    }
  }

  final boolean uses(ThreadLocal<?> local) {
    for (LocalMaps.Place place : locals.places()) {
      if (place.refersTo(local)) {
        return true;
      }
    }
    return false;
  }
}
