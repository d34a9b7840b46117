package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The map and the stack of Log4j's {@code ThreadContext}. */
final class Log4jContext extends PluggableSlot {
  static final String ENTRY = "org.apache.logging.log4j.ThreadContext";
  private static final String PREFIX = "log4j.";
  private static final String STACK = "log4j-stack.";

  private final Methods methods;

  private record Methods(
      LibraryMethod map,
      LibraryMethod stack,
      LibraryMethod asList,
      LibraryMethod putAll,
      LibraryMethod push,
      LibraryMethod clear) {
    @Nullable Value read() throws Throwable {
      Value value =
          new Value(
              (Map<?, ?>) requireNonNull(map.call()),
              new ArrayList<>((List<?>) requireNonNull(asList.call(stack.call()))));
      return value.map.isEmpty() && value.stack.isEmpty() ? null : value;
    }
  }

  private record Value(Map<?, ?> map, Collection<?> stack) {}

  private Log4jContext(Class<?> type, Methods methods) {
    super(BackingLocals.readBy(type, methods::read));
    this.methods = methods;
  }

  static ContextHolder holder(Class<?> type) throws ReflectiveOperationException {
    Methods methods =
        new Methods(
            LibraryMethod.of(type, "getContext"),
            LibraryMethod.of(type, "getImmutableStack"),
            LibraryMethod.of(LibraryMethod.sibling(type, "ThreadContext$ContextStack"), "asList"),
            LibraryMethod.of(type, "putAll", Map.class),
            LibraryMethod.of(type, "push", String.class),
            LibraryMethod.of(type, "clearAll"));
    // Behind log4j-to-slf4j the map is the MDC, which has a slot of its own.
    return new StaticHolder(
        StaticHolder.fieldOf(type, LibraryMethod.sibling(type, "spi.ThreadContextMap")),
        map ->
            map.getClass().getName().startsWith("org.apache.logging.slf4j.")
                ? NONE
                : new ContextSlot[] {new Log4jContext(type, methods)},
        PREFIX,
        STACK);
  }

  @Override
  @Nullable Object read() throws Throwable {
    return methods.read();
  }

  @Override
  void write(Object value) throws Throwable {
    methods.putAll.call(((Value) value).map);
    for (Object entry : ((Value) value).stack) {
      methods.push.call(entry);
    }
  }

  @Override
  void unset() throws Throwable {
    methods.clear.call();
  }

  @Override
  void restore(Object value) throws Throwable {
    write(value);
  }

  @Override
  void store(Object value, StoredContext row) {
    row.putAll(PREFIX, ((Value) value).map);
    int depth = 0;
    for (Object entry : ((Value) value).stack) {
      row.put(STACK + depth++, String.valueOf(entry));
    }
  }

  @Override
  @Nullable Object load(StoredContext row) {
    return row.hasAny(PREFIX) || row.hasAny(STACK)
        ? new Value(row.all(PREFIX), row.all(STACK).values())
        : null;
  }
}
