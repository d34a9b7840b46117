package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The current span of Brave, which is the other tracer that Boot offers. */
final class BraveContext implements ContextHolder {
  static final String ENTRY = "brave.Tracing";

  private final LibraryAccess access = new LibraryAccess();
  private final LibraryMethod tracing;
  private final LibraryMethod builder;
  private volatile Slot[] slots = {};

  BraveContext(Class<?> type) throws ReflectiveOperationException {
    tracing = LibraryMethod.of(type, "current");
    builder =
        LibraryMethod.of(LibraryMethod.sibling(type, "propagation.TraceContext"), "newBuilder");
  }

  @Override
  public ContextSlot[] slots() throws Throwable {
    Object current = tracing.call();
    if (current == null) {
      return ContextSlot.NONE;
    }
    Object holder = access.get(current, "currentTraceContext");
    Slot[] known = slots;
    if (known.length == 0 || known[0].holder != holder) {
      known = new Slot[] {new Slot(holder)};
      slots = known;
    }
    return known;
  }

  private final class Slot extends ContextSlot {
    final Object holder;

    Slot(Object holder) {
      super(BackingLocals.readBy(holder.getClass(), () -> access.call(holder, "get")));
      this.holder = holder;
    }

    @Override
    @Nullable Object read() throws ReflectiveOperationException {
      return access.call(holder, "get");
    }

    @Override
    void write(Object value) throws ReflectiveOperationException {
      enter(value);
    }

    @Override
    @Nullable AutoCloseable enter(Object value) throws ReflectiveOperationException {
      return (AutoCloseable) access.call(holder, "newScope", value);
    }

    @Override
    void store(Object span, StoredContext row) throws ReflectiveOperationException {
      row.put(
          OpenTelemetryContext.PARENT,
          "00-%016x%016x-%016x-%s"
              .formatted(
                  (Long) access.get(span, "traceIdHigh"),
                  (Long) access.get(span, "traceId"),
                  (Long) access.get(span, "spanId"),
                  Objects.equals(access.call(span, "sampled"), true) ? "01" : "00"));
    }

    @Override
    @Nullable Object load(StoredContext row) throws Throwable {
      String parent = row.text(OpenTelemetryContext.PARENT);
      if (parent == null) {
        return null;
      }
      String[] parts = parent.split("-", -1);
      Object span = requireNonNull(builder.call());
      access.call(span, "traceIdHigh", Long.parseUnsignedLong(parts[1].substring(0, 16), 16));
      access.call(span, "traceId", Long.parseUnsignedLong(parts[1].substring(16), 16));
      access.call(span, "spanId", Long.parseUnsignedLong(parts[2], 16));
      access.call(span, "sampled", parts[3].equals("01"));
      return access.call(span, "build");
    }
  }
}
