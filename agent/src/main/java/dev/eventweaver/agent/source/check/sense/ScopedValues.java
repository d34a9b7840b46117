package dev.eventweaver.agent.source.check.sense;

import static dev.eventweaver.agent.source.check.evidence.Hazard.Kind.THREAD_LOCAL;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.source.check.heap.Peek;
import dev.eventweaver.agent.source.check.observe.Lookout;
import dev.eventweaver.agent.source.check.observe.Lookout.Ending;
import dev.eventweaver.agent.source.check.observe.Observation;
import dev.eventweaver.agent.source.check.observe.Sense;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sees a listener read a scoped value that its publisher bound, which nothing can carry. */
final class ScopedValues implements Sense {
  private static final String TYPE = "java.lang.ScopedValue";

  private final Lookout lookout;
  private final Peek peek;
  private final WeakIdentityMap<Object, LocalOwner> owners = new WeakIdentityMap<>();

  /** The keys that the delivery has bound itself. */
  private static final class Bound {
    final Set<Object> keys = Collections.newSetFromMap(new IdentityHashMap<>(2));
  }

  ScopedValues(Lookout lookout, Peek peek) {
    this.lookout = lookout;
    this.peek = peek;
  }

  @Override
  public List<Probe> probes() {
    if (Classes.find(TYPE + "$Carrier", null) == null || Classes.find(TYPE, null) == null) {
      return List.of();
    }
    Advice binding = lookout.advice(ScopedValues::binding);
    return List.of(
        Probe.in(
            TYPE, BEFORE, lookout.advice(this::reading), "get", "orElse", "orElseThrow", "isBound"),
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
    LocalOwner known = owners.get(key);
    LocalOwner owner =
        known != null ? known : owners.putIfAbsent(key, LocalOwner.of(key, "scoped value"));
    if (owner.role() == LocalOwner.Role.OTHER && Boolean.TRUE.equals(peek.call(key, "isBound"))) {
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
