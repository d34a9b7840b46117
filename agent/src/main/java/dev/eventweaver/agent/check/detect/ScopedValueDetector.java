package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.THREAD_LOCAL;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sees a listener read a scoped value that its publisher bound, which nothing can carry. */
final class ScopedValueDetector implements HazardDetector {
  private static final String TYPE = "java.lang.ScopedValue";

  private final ThreadObservations threads;
  private final LibraryAccess access;
  private final WeakIdentityMap<Object, ThreadLocalOwner> owners = new WeakIdentityMap<>();

  /** The keys that the delivery has bound itself. */
  private static final class Bound {
    final Set<Object> keys = Collections.newSetFromMap(new IdentityHashMap<>(2));
  }

  ScopedValueDetector(ThreadObservations threads, LibraryAccess access) {
    this.threads = threads;
    this.access = access;
  }

  @Override
  public List<Probe> probes() {
    if (Classes.find(TYPE + "$Carrier", null) == null || Classes.find(TYPE, null) == null) {
      return List.of();
    }
    Advice binding = threads.advice(ScopedValueDetector::binding);
    return List.of(
        Probe.in(
            TYPE, BEFORE, threads.advice(this::reading), "get", "orElse", "orElseThrow", "isBound"),
        Probe.in(TYPE, BEFORE, binding, "where"),
        Probe.in(TYPE + "$Carrier", BEFORE, binding, "where"));
  }

  private static @Nullable Ending binding(
      Observation innermost, Object self, @Nullable Object key) {
    innermost.chain().forEach(each -> each.part(Bound.class, Bound::new).keys.add(key));
    return null;
  }

  private @Nullable Ending reading(Observation innermost, Object key, @Nullable Object none)
      throws ReflectiveOperationException {
    ThreadLocalOwner known = owners.get(key);
    ThreadLocalOwner owner =
        known != null
            ? known
            : owners.putIfAbsent(key, ThreadLocalOwner.of(key, "scoped value", null));
    if (owner.role() == ThreadLocalOwner.Role.OTHER
        && Boolean.TRUE.equals(access.call(key, "isBound"))) {
      for (Observation each : innermost.chain()) {
        if (!each.part(Bound.class, Bound::new).keys.contains(key)) {
          each.saw(
              THREAD_LOCAL.because(
                  "reads " + owner.name() + ", which was bound outside the delivery"));
        }
      }
    }
    return null;
  }
}
