package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.dispatch.carry.LocalMaps;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Follows the publisher's inheritable thread locals into the threads that a listener starts, which
 * get them with no read.
 */
final class InheritedLocals {
  private final ThreadObservations threads;

  /** By the new thread's map of inheritable thread locals, which is made before the thread is. */
  private final WeakIdentityMap<Object, List<Inherited>> byMap = new WeakIdentityMap<>();

  private volatile boolean any;

  private record Inherited(ThreadLocal<?> local, ListenerEvidence listener, String place) {}

  InheritedLocals(ThreadObservations threads) {
    this.threads = threads;
  }

  /** The predicate says whether a thread local holds what a delivery would lack on a worker. */
  Ending starting(
      @Nullable Observation innermost, BiPredicate<ThreadLocal<?>, Observation> isPublishers) {
    List<Inherited> inherited = new ArrayList<>(ofThread());
    if (innermost != null) {
      for (ThreadLocal<?> local : LocalMaps.values(true).keySet()) {
        for (Observation each : innermost.chain()) {
          if (isPublishers.test(local, each)) {
            inherited.add(new Inherited(local, each.evidence(), each.place("starting a thread")));
          }
        }
      }
    }
    return (map, thrown) -> {
      if (map != null && !inherited.isEmpty()) {
        byMap.putIfAbsent(map, inherited);
        any = true;
      }
    };
  }

  private List<Inherited> ofThread() {
    Object map = any ? LocalMaps.inheritable() : null;
    List<Inherited> inherited = map == null ? null : byMap.get(map);
    return inherited == null ? List.of() : inherited;
  }

  /** A thread in no delivery reads a thread local, or replaces its value. */
  void used(Object variable, boolean read) {
    if (!any || !(variable instanceof InheritableThreadLocal)) {
      return;
    }
    threads.unseen(
        () -> {
          for (Iterator<Inherited> all = ofThread().iterator(); all.hasNext(); ) {
            Inherited each = all.next();
            if (each.local == variable) {
              all.remove();
              ThreadLocalOwner owner = ThreadLocalOwner.of(variable, "thread local", null);
              if (read && owner.role() != ThreadLocalOwner.Role.HARMLESS) {
                each.listener.saw(
                    owner.hazard("starts a thread that inherits and reads " + owner.name()),
                    each.place);
              }
            }
          }
        });
  }
}
