package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Internals;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/** The contexts that the agent knows how to carry. */
final class Slots {
  private Slots() {}

  private interface Maker {
    Slot make(Class<?> entry) throws ReflectiveOperationException;
  }

  /** Innermost first: Micrometer may carry the others too, but by reference, so ours win. */
  static List<Slot> of(@Nullable ClassLoader loader, Internals internals) {
    List<Slot> slots = new ArrayList<>();
    add(slots, loader, "org.slf4j.MDC", entry -> new Mdc(entry, internals));
    add(slots, loader, "org.springframework.context.i18n.LocaleContextHolder", Locales::new);
    add(
        slots,
        loader,
        "org.springframework.security.core.context.SecurityContextHolder",
        Security::new);
    add(slots, loader, "io.micrometer.context.ContextSnapshot", Micrometer::new);
    return List.copyOf(slots);
  }

  private static void add(
      List<Slot> slots, @Nullable ClassLoader loader, String entryClass, Maker maker) {
    Class<?> entry = Classes.find(entryClass, loader);
    try {
      if (entry != null) {
        slots.add(maker.make(entry));
      }
    } catch (ReflectiveOperationException | LinkageError e) {
      Log.warnOnce(
          "This version of "
              + entryClass
              + " is unknown, so listeners that a rule moves do not get its context ("
              + Text.describe(e)
              + ").");
    }
  }

  private static Class<?> sibling(Class<?> entry, String name) throws ClassNotFoundException {
    return Class.forName(entry.getPackageName() + "." + name, false, entry.getClassLoader());
  }

  private static final class Mdc implements Slot {
    private final Class<?> entry;
    private final Internals internals;
    private final Method copy;
    private final Method set;
    private final Method clear;
    private volatile boolean inUse;

    Mdc(Class<?> entry, Internals internals) throws ReflectiveOperationException {
      this.entry = entry;
      this.internals = internals;
      copy = entry.getMethod("getCopyOfContextMap");
      set = entry.getMethod("setContextMap", Map.class);
      clear = entry.getMethod("clear");
    }

    /** Starting SLF4J for an application that never does would print its warnings. */
    private boolean isInUse() {
      if (!inUse && internals.isInitialized(entry)) {
        inUse = true;
      }
      return inUse;
    }

    @Override
    public @Nullable Object capture() throws ReflectiveOperationException {
      return isInUse() ? copy.invoke(null) : null;
    }

    @Override
    public AutoCloseable restore(@Nullable Object captured) throws ReflectiveOperationException {
      if (captured != null) {
        set.invoke(null, captured);
      }
      return () -> {
        if (isInUse()) {
          clear.invoke(null);
        }
      };
    }
  }

  private static final class Locales implements Slot {
    private final Method context;
    private final Method locale;
    private final Method timeZone;
    private final Method set;
    private final Method reset;
    private final Constructor<?> fixed;

    Locales(Class<?> holder) throws ReflectiveOperationException {
      context = holder.getMethod("getLocaleContext");
      locale = holder.getMethod("getLocale");
      timeZone = holder.getMethod("getTimeZone");
      set = holder.getMethod("setLocaleContext", context.getReturnType());
      reset = holder.getMethod("resetLocaleContext");
      fixed =
          sibling(holder, "SimpleTimeZoneAwareLocaleContext")
              .getConstructor(Locale.class, TimeZone.class);
    }

    /** A request's own locale context reads the request, which is recycled when it ends. */
    @Override
    public @Nullable Object capture() throws ReflectiveOperationException {
      return context.invoke(null) == null
          ? null
          : fixed.newInstance(locale.invoke(null), timeZone.invoke(null));
    }

    @Override
    public AutoCloseable restore(@Nullable Object captured) throws ReflectiveOperationException {
      if (captured != null) {
        set.invoke(null, captured);
      }
      return () -> reset.invoke(null);
    }
  }

  private static final class Security implements Slot {
    private final Method strategy;
    private final Method context;
    private final Method create;
    private final Method set;
    private final Method clear;
    private final Method user;
    private final Method setUser;

    Security(Class<?> holder) throws ReflectiveOperationException {
      strategy = holder.getMethod("getContextHolderStrategy");
      context = holder.getMethod("getContext");
      create = holder.getMethod("createEmptyContext");
      set = holder.getMethod("setContext", context.getReturnType());
      clear = holder.getMethod("clearContext");
      user = context.getReturnType().getMethod("getAuthentication");
      setUser = context.getReturnType().getMethod("setAuthentication", user.getReturnType());
    }

    /** The user alone, because a logout empties the publisher's context object. */
    @Override
    public @Nullable Object capture() throws ReflectiveOperationException {
      return user.invoke(context.invoke(null));
    }

    @Override
    public AutoCloseable restore(@Nullable Object captured) throws ReflectiveOperationException {
      // One context for all threads needs no carrying, and clearing it would log everybody out.
      if (strategy
          .invoke(null)
          .getClass()
          .getName()
          .endsWith(".GlobalSecurityContextHolderStrategy")) {
        return () -> {};
      }
      if (captured != null) {
        Object own = create.invoke(null);
        setUser.invoke(own, captured);
        set.invoke(null, own);
      }
      return () -> clear.invoke(null);
    }
  }

  private static final class Micrometer implements Slot {
    private final @Nullable Object factory;
    private final Method captureAll;
    private final Method setThreadLocals;

    Micrometer(Class<?> snapshot) throws ReflectiveOperationException {
      // Before 1.0.3 there is no factory, and the method is the snapshot's own static one.
      Class<?> factories =
          Classes.find("io.micrometer.context.ContextSnapshotFactory", snapshot.getClassLoader());
      factory = factories == null ? null : build(factories.getMethod("builder"));
      captureAll =
          (factories == null ? snapshot : factories).getMethod("captureAll", Object[].class);
      setThreadLocals = snapshot.getMethod("setThreadLocals");
    }

    private static Object build(Method builder) throws ReflectiveOperationException {
      return builder.getReturnType().getMethod("build").invoke(builder.invoke(null));
    }

    @Override
    public Object capture() throws ReflectiveOperationException {
      return captureAll.invoke(factory, (Object) new Object[0]);
    }

    @Override
    public AutoCloseable restore(@Nullable Object captured) throws ReflectiveOperationException {
      return (AutoCloseable) setThreadLocals.invoke(captured);
    }
  }
}
