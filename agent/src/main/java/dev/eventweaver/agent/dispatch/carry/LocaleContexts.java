package dev.eventweaver.agent.dispatch.carry;

import java.util.Locale;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/** Spring's locale and time zone. */
final class LocaleContexts extends ContextSlot {

  private static final String LOCALE = "locale";
  private static final String ZONE = "zone";

  private final LibraryMethod get;
  private final LibraryMethod set;
  private final LibraryMethod locale;
  private final Class<?> zoned;
  private final LibraryMethod timeZone;
  private final LibraryMethod fixed;

  private record Value(@Nullable Object context, boolean inheritable) {}

  private LocaleContexts(Class<?> holder, LibraryMethod get, BackingLocals locals)
      throws ReflectiveOperationException {
    super(locals);

    this.get = get;
    Class<?> context = LibraryMethod.sibling(holder, "LocaleContext");
    set = LibraryMethod.of(holder, "setLocaleContext", context, boolean.class);
    locale = LibraryMethod.of(context, "getLocale");
    zoned = LibraryMethod.sibling(holder, "TimeZoneAwareLocaleContext");
    timeZone = LibraryMethod.of(zoned, "getTimeZone");
    fixed =
        LibraryMethod.constructor(
            LibraryMethod.sibling(holder, "SimpleTimeZoneAwareLocaleContext"),
            Locale.class,
            TimeZone.class);
  }

  static ContextHolder holder(Class<?> holder) throws ReflectiveOperationException {
    LibraryMethod get = LibraryMethod.of(holder, "getLocaleContext");
    ContextSlot[] slots = {
      new LocaleContexts(holder, get, BackingLocals.readBy(holder, get::call))
    };
    return () -> slots;
  }

  /**
   * A copy, as a request's own context reads the request, which is recycled when it ends. The
   * context is asked, not the holder, which would fill in and thereby fix the JVM's time zone.
   */
  @Override
  @Nullable Object read() throws Throwable {
    Object context = get.call();
    if (context == null) {
      return null;
    }
    Object zone = zoned.isInstance(context) ? timeZone.call(context) : null;
    return new Value(fixed.call(locale.call(context), zone), isInheritable());
  }

  /** The holder prefers its plain thread local to its inheritable one. */
  private boolean isInheritable() {
    for (LocalMaps.Place place : locals.places()) {
      if (!(place.get() instanceof InheritableThreadLocal) && place.hasValue()) {
        return false;
      }
    }
    return true;
  }

  @Override
  void write(Object value) throws Throwable {
    Value captured = (Value) value;
    set.call(captured.context, captured.inheritable);
  }

  @Override
  void store(Object value, StoredContext row) throws Throwable {
    Object context = ((Value) value).context;
    if (locale.call(context) instanceof Locale known) {
      row.put(LOCALE, known.toLanguageTag());
    }
    if (timeZone.call(context) instanceof TimeZone known) {
      row.put(ZONE, known.getID());
    }
  }

  @Override
  @Nullable Object load(StoredContext row) throws Throwable {
    String tag = row.text(LOCALE);
    String zone = row.text(ZONE);
    return tag == null && zone == null
        ? null
        : new Value(
            fixed.call(
                tag == null ? null : Locale.forLanguageTag(tag),
                zone == null ? null : TimeZone.getTimeZone(zone)),
            false);
  }
}
