package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that is registered with Micrometer's context propagation, accessor by accessor. Its snapshots
 * would leave alone what the publisher lacks, and with it what an earlier delivery has set.
 */
final class MicrometerContexts implements ContextHolder {
  /**
   * These have slots of their own. Security's would also clear a context that all threads share.
   */
  private static final Set<String> COVERED =
      Set.of(
          "org.springframework.security.core.context.SecurityContextHolderThreadLocalAccessor",
          "org.springframework.context.i18n.LocaleContextThreadLocalAccessor",
          "io.micrometer.context.integration.Slf4jThreadLocalAccessor");

  private final LibraryMethod registry;
  private final LibraryMethod accessors;
  private final LibraryMethod get;
  private final LibraryMethod set;
  private final LibraryMethod unset;
  private final LibraryMethod restore;
  private final LibraryMethod restoreNone;
  private volatile @Nullable Known known;

  /** The registry's live list, and the slots of what it had when it was last read. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Known(List<?> live, Object[] seen, ContextSlot[] slots) {
    boolean isCurrent() {
      try {
        for (int i = 0; i < seen.length; i++) {
          if (live.get(i) != seen[i]) {
            return false;
          }
        }
        return live.size() == seen.length;
      } catch (IndexOutOfBoundsException shrunk) {
        return false;
      }
    }
  }

  MicrometerContexts(Class<?> registryType) throws ReflectiveOperationException {
    registry = LibraryMethod.of(registryType, "getInstance");
    accessors = LibraryMethod.of(registryType, "getThreadLocalAccessors");
    Class<?> accessor = LibraryMethod.sibling(registryType, "ThreadLocalAccessor");
    get = LibraryMethod.of(accessor, "getValue");
    set = LibraryMethod.of(accessor, "setValue", Object.class);
    unset = LibraryMethod.firstOf(accessor, "setValue", "reset");
    restore = LibraryMethod.of(accessor, "restore", Object.class);
    restoreNone = LibraryMethod.firstOf(accessor, "restore", "setValue", "reset");
  }

  @Override
  public ContextSlot[] slots() throws Throwable {
    Known last = known;
    if (last == null || !last.isCurrent()) {
      List<?> live = (List<?>) requireNonNull(accessors.call(registry.call()));
      Object[] seen = live.toArray();
      List<ContextSlot> slots = new ArrayList<>();
      for (Object accessor : seen) {
        if (!COVERED.contains(accessor.getClass().getName())) {
          slots.add(new Accessor(accessor));
        }
      }
      last = new Known(live, seen, slots.toArray(ContextSlot.NONE));
      known = last;
    }
    return last.slots;
  }

  private final class Accessor extends PluggableSlot {
    private final Object accessor;

    Accessor(Object accessor) {
      super(BackingLocals.readBy(accessor.getClass(), () -> get.call(accessor)));
      this.accessor = accessor;
    }

    @Override
    void unset() throws Throwable {
      unset.call(accessor);
    }

    @Override
    void restore(Object value) throws Throwable {
      restore.call(accessor, value);
    }

    @Override
    @Nullable Object read() throws Throwable {
      return get.call(accessor);
    }

    @Override
    void write(Object value) throws Throwable {
      set.call(accessor, value);
    }

    /** This closes the scope of an observation. Accessors may share a thread local, so it asks. */
    @Override
    void end() throws Throwable {
      if (read() != null) {
        restoreNone.call(accessor);
      }
    }
  }
}
