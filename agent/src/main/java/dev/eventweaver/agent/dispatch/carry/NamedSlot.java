package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/** A thread local that {@code carry=} names. */
final class NamedSlot extends ContextSlot {
  /** Null that was set is a value too: without it the listener would get the initial one. */
  private static final Object NULL = new Object();

  private final String storedAs;

  NamedSlot(ThreadLocal<?> local, String storedAs) {
    super(BackingLocals.of(local));
    this.storedAs = storedAs;
  }

  @SuppressWarnings("unchecked") // It is only given what it gave.
  private @Nullable ThreadLocal<@Nullable Object> local() {
    return (ThreadLocal<@Nullable Object>) locals.places()[0].get();
  }

  @Override
  @Nullable Object capture() {
    return read();
  }

  @Override
  @Nullable Object read() {
    ThreadLocal<@Nullable Object> local = local();
    if (local == null || !isTouched()) {
      return null;
    }
    Object value = local.get();
    return value == null ? NULL : value;
  }

  @Override
  void write(Object value) {
    ThreadLocal<@Nullable Object> local = local();
    if (local != null) {
      local.set(value == NULL ? null : value);
    }
  }

  @Override
  void store(Object value, StoredContext row) {
    row.put(storedAs, value == NULL ? null : value);
  }

  @Override
  @Nullable Object load(StoredContext row) {
    return row.has(storedAs) ? requireNonNullElse(row.take(storedAs), NULL) : null;
  }
}
