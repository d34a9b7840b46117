package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries whichever contexts one application has. It holds classes of the loader that it is given,
 * so only a guest may keep one. None of its methods throws.
 */
public final class ContextCarrier {
  private static final String SECURITY =
      "org.springframework.security.core.context.SecurityContextHolder";

  private final Supplier<Options> options;
  private final @Nullable ClassLoader application;
  private final AtomicReference<@Nullable Libraries> libraries = new AtomicReference<>();
  private volatile @Nullable Plan plan;

  private record Libraries(List<ContextHolder> holders, @Nullable SecurityContexts security) {}

  /** The holders under some options, as a context with nothing in it. */
  private record Plan(Options options, NamedLocals named, CapturedContext empty) {}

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

  /** Whether this thread local is carried, by name or as a part of a library's context. */
  public boolean carries(ThreadLocal<?> local) {
    return empty().includes(local);
  }

  /** Also carries the users of the security strategies among a Spring context's beans. */
  public void include(Object context) {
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
            : new NamedLocals(names, application);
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
    add(holders, "org.slf4j.MDC", MdcContext::holder);
    add(holders, "org.springframework.context.i18n.LocaleContextHolder", LocaleContexts::holder);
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
