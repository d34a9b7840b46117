package dev.eventweaver.agent.dispatch.carry;

import java.lang.reflect.Method;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** SLF4J's MDC, with whichever adapter stands behind it. */
final class MdcContext {
  static final String ENTRY = "org.slf4j.MDC";
  private static final String PREFIX = "mdc.";

  private final LibraryMethod copy;
  private final LibraryMethod set;
  private final LibraryMethod clear;
  private final @Nullable LibraryMethod stack;

  private MdcContext(Class<?> adapter) throws ReflectiveOperationException {
    copy = LibraryMethod.of(adapter, "getCopyOfContextMap");
    set = LibraryMethod.of(adapter, "setContextMap", Map.class);
    clear = LibraryMethod.of(adapter, "clear");
    stack = stackOf(adapter);
  }

  static ContextHolder holder(Class<?> mdc) throws ReflectiveOperationException {
    Class<?> adapter = LibraryMethod.sibling(mdc, "spi.MDCAdapter");
    return new StaticHolder(
        StaticHolder.fieldOf(mdc, adapter), new MdcContext(adapter)::slotsOf, PREFIX);
  }

  private static @Nullable LibraryMethod stackOf(Class<?> adapter) {
    try {
      return LibraryMethod.of(adapter, "getCopyOfDequeByKey", String.class);
    } catch (ReflectiveOperationException beforeSlf4j2) {
      return null;
    }
  }

  private ContextSlot[] slotsOf(Object adapter) {
    return new ContextSlot[] {
      new PluggableSlot(BackingLocals.readBy(adapter.getClass(), () -> readAll(adapter))) {
        @Override
        @Nullable Object read() throws Throwable {
          return copy.call(adapter) instanceof Map<?, ?> map && !map.isEmpty() ? map : null;
        }

        @Override
        void write(Object value) throws Throwable {
          set.call(adapter, value);
        }

        @Override
        void unset() throws Throwable {
          clear.call(adapter);
        }

        @Override
        void store(Object value, StoredContext row) {
          row.putAll(PREFIX, (Map<?, ?>) value);
        }

        @Override
        @Nullable Object load(StoredContext row) {
          return row.hasAny(PREFIX) ? row.all(PREFIX) : null;
        }

        @Override
        void restore(Object value) throws Throwable {
          write(value);
        }

        @Override
        void end() throws Throwable {
          if (locals.areNone()) {
            unset();
          }
        }
      }
    };
  }

  /**
   * The stacks cannot be listed, and so are not carried, but must not pass from one delivery to the
   * next either.
   */
  private void readAll(Object adapter) throws Throwable {
    copy.call(adapter);
    if (stack != null) {
      stack.call(adapter, "key");
    }
    // Logback keeps a cache beside the map, which only its own getter is sure to touch.
    for (Method method : adapter.getClass().getMethods()) {
      if (method.getName().equals("getPropertyMap")) {
        method.invoke(adapter);
      }
    }
  }
}
