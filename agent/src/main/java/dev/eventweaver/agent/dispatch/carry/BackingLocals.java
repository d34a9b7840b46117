package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The thread locals that stand behind a holder, however it keeps them. They are those that its
 * getter leaves on a new thread, so no thread of the application's is changed to find them.
 */
final class BackingLocals {
  /** The getter may need a class that the waiting publisher is initialising. */
  private static final long PATIENCE_MILLIS = 2_000;

  private volatile LocalMaps.Place @Nullable [] places;

  private BackingLocals() {}

  static BackingLocals of(ThreadLocal<?> local) {
    BackingLocals known = new BackingLocals();
    known.places = new LocalMaps.Place[] {new LocalMaps.Place(local)};
    return known;
  }

  /** The getter must only read. */
  static BackingLocals readBy(Class<?> holder, HolderCall getter) {
    BackingLocals found = new BackingLocals();
    Thread thread = Threads.daemon("context", () -> found.places = leftBy(getter));
    thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
    thread.start();
    Threads.join(thread, PATIENCE_MILLIS);
    if (found.places == null) {
      Log.warnOnce(
          holder.getName()
              + " has not answered on another thread, so moved listeners lack its context until it does. Publish after its classes are initialised.");
    }
    return found;
  }

  private static LocalMaps.Place[] leftBy(HolderCall getter) {
    // A first call also touches what class loading does.
    call(getter);
    LocalMaps.keys().forEach(ThreadLocal::remove);
    // Another agent's advice on ThreadLocal may keep its state in one.
    new ThreadLocal<>().set(new ThreadLocal<>().get());
    Set<ThreadLocal<?>> before = LocalMaps.keys();
    call(getter);
    return LocalMaps.keys().stream()
        .filter(local -> !before.contains(local))
        .map(LocalMaps.Place::new)
        .toArray(LocalMaps.Place[]::new);
  }

  private static void call(HolderCall getter) {
    try {
      getter.run();
    } catch (Throwable refusal) {
      // A holder may refuse a thread that has no context. It has looked for one by then.
    }
  }

  /** None while they are not known. */
  LocalMaps.Place[] places() {
    LocalMaps.Place[] known = places;
    return known == null ? new LocalMaps.Place[0] : known;
  }

  /** Whether the holder is known to keep its context in no thread local. */
  boolean areNone() {
    LocalMaps.Place[] known = places;
    return known != null && known.length == 0;
  }
}
