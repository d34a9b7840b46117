package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries whichever contexts one application has. It holds classes of the loader that it is given,
 * so only a guest may keep one. Only the methods for rows throw.
 */
public final class ContextCarrier {
  private static final String SECURITY =
      "org.springframework.security.core.context.SecurityContextHolder";

  private final Supplier<Options> options;
  private final @Nullable ClassLoader application;
  private final AtomicReference<@Nullable Libraries> libraries = new AtomicReference<>();
  private final WeakIdentityMap<Object, Boolean> contexts = new WeakIdentityMap<>();
  private volatile @Nullable Plan plan;

  private record Libraries(List<ContextHolder> holders, @Nullable SecurityContexts security) {}

  /** The holders under some options, as a context with nothing in it. */
  private record Plan(Options options, NamedLocals named, CapturedContext empty) {}

  /** A row has the value of a thread local that {@code carry=} does not name here. */
  public static final class NotCarried extends Exception {
    public final String name;

    NotCarried(String name) {
      super(name, null, false, false);
      this.name = name;
    }
  }

  private interface Maker<T> {
    T make(Class<?> entry) throws ReflectiveOperationException;
  }

  /** Looks for nothing until it is used. */
  public ContextCarrier(Supplier<Options> options, @Nullable ClassLoader application) {
    this.options = options;
    this.application = application;
  }

  /** Captures the calling thread's context. */
  public CapturedContext carry() {
    return empty().capture();
  }

  /** What a row keeps of the calling thread's context. */
  public StoredContext store() {
    StoredContext row = new StoredContext(new LinkedHashMap<>());
    try {
      carry().storeIn(row);
    } catch (Throwable e) {
      throw Unchecked.rethrow(e);
    }
    row.dropSecrets();
    return row;
  }

  /**
   * The context of a row.
   *
   * @param context the listener's Spring context, if it has one
   */
  public CapturedContext restore(Map<String, @Nullable Object> values, @Nullable Object context)
      throws Throwable {
    if (values.isEmpty()) {
      return empty();
    }
    StoredContext row = new StoredContext(values);
    CapturedContext restored = empty().load(row);
    String unclaimed = row.unclaimed();
    if (unclaimed != null) {
      throw new NotCarried(unclaimed);
    }
    SecurityContexts security = libraries().security;
    if (security == null || !StoredUser.isIn(row)) {
      return restored;
    }
    // The user is looked up in the rest of the context, which may choose a tenant.
    restored.run(
        () -> {
          try {
            row.user = security.stored.restore(row, context);
          } catch (ReflectiveOperationException e) {
            throw Unchecked.rethrow(e);
          }
        });
    return empty().load(row);
  }

  /** Whether this thread local is carried, by name or as a part of a library's context. */
  public boolean carries(ThreadLocal<?> local) {
    return empty().includes(local);
  }

  /**
   * Also carries what a Spring context's beans hold: the users of security strategies, and thread
   * locals that are named.
   */
  public void include(Object context) {
    contexts.putIfAbsent(context, true);
    try {
      if (Classes.find(SECURITY, application) != null) {
        SecurityContexts security = libraries().security;
        if (security != null) {
          security.include(context);
        }
      }
    } catch (Throwable fault) {
      Log.fault("looking for a context's security strategy", fault);
    }
  }

  private CapturedContext empty() {
    Plan last = plan;
    try {
      Options now = options.get();
      return last != null && last.options == now && last.named.isCurrent()
          ? last.empty
          : replan(now);
    } catch (RuntimeException | LinkageError fault) {
      CapturedContext.report(this, fault);
      return last == null ? new CapturedContext(new ContextHolder[0]) : last.empty;
    }
  }

  /** Classes are loaded outside the lock, for which a thread that is loading one may be waiting. */
  private CapturedContext replan(Options now) {
    List<ContextHolder> known = libraries().holders;
    Plan last = plan;
    List<String> names = now.all(Key.CARRY);
    NamedLocals named =
        last != null && last.named.names().equals(names)
            ? last.named
            : new NamedLocals(names, application, contexts::keys);
    named.search();
    synchronized (this) {
      List<ContextHolder> all = new ArrayList<>(named.holders());
      all.addAll(known);
      Plan fresh = new Plan(now, named, new CapturedContext(all.toArray(new ContextHolder[0])));
      plan = fresh;
      named.markSearched();
      return fresh.empty;
    }
  }

  /** Micrometer is outermost: it may carry the others too, but by reference, so ours must win. */
  private Libraries libraries() {
    Libraries known = libraries.get();
    if (known != null) {
      return known;
    }
    List<ContextHolder> holders = new ArrayList<>();
    add(holders, MdcContext.ENTRY, MdcContext::holder);
    add(holders, Log4jContext.ENTRY, Log4jContext::holder);
    add(holders, OpenTelemetryContext.ENTRY, OpenTelemetryContext::holder);
    add(holders, BraveContext.ENTRY, BraveContext::new);
    add(holders, "org.springframework.context.i18n.LocaleContextHolder", LocaleContexts::holder);
    add(holders, RecordedTestEvents.ENTRY, RecordedTestEvents::holder);
    SecurityContexts security = make(SECURITY, SecurityContexts::new);
    if (security != null) {
      holders.addAll(security.holders());
    }
    add(holders, "io.micrometer.context.ContextRegistry", MicrometerContexts::new);
    Libraries found = new Libraries(holders, security);
    Libraries earlier = libraries.compareAndExchange(null, found);
    return earlier == null ? found : earlier;
  }

  private void add(List<ContextHolder> holders, String entryClass, Maker<ContextHolder> maker) {
    ContextHolder holder = make(entryClass, maker);
    if (holder != null) {
      holders.add(holder);
    }
  }

  private <T> @Nullable T make(String entryClass, Maker<T> maker) {
    Class<?> entry = Classes.find(entryClass, application);
    try {
      return entry == null ? null : maker.make(entry);
    } catch (ReflectiveOperationException | LinkageError e) {
      Log.warnOnce(
          "This version of "
              + entryClass
              + " is unknown, so listeners that a rule moves do not get its context ("
              + Text.describe(e)
              + ").");
      return null;
    }
  }
}
