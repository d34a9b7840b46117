package dev.eventweaver.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The deliveries that led to a delivery, carried from thread to thread. It finds the endless cycles
 * that never fill a stack: those grow either very long or, if they branch, very wide.
 *
 * <p>The agent guards its own queues as well, which also serve Spring. This guard stays because
 * core runs without the agent, and its executors are queues that the agent never sees.
 */
public final class Trail {
  private static final int MAX_LENGTH = Integer.getInteger("dev.eventweaver.cycle.length", 10_000);
  private static final int MAX_WIDTH = Integer.getInteger("dev.eventweaver.cycle.width", 100_000);

  private static final ThreadLocal<@Nullable Trail> CURRENT = new ThreadLocal<>();

  /** Null for a trail that only carries a label. */
  private final @Nullable String listener;

  private final @Nullable Object label;
  private final @Nullable Trail parent;
  private final int length;
  private boolean finished;

  /** Shared by all that follows from one delivery, and made when the first thing does. */
  private @Nullable Family family;

  private Trail(@Nullable String listener, @Nullable Object label, @Nullable Trail parent) {
    this.listener = listener;
    this.label = label;
    this.parent = parent;
    this.length = parent == null ? 1 : parent.length + 1;
    this.family = parent == null ? null : parent.family();
  }

  /** Labels what the calling thread publishes from now on, and all that follows; null stops. */
  public static void label(@Nullable Object label) {
    CURRENT.set(label == null ? null : new Trail(null, label, null));
  }

  /** The label that the calling thread works under. */
  public static @Nullable Object label() {
    Trail current = CURRENT.get();
    return current == null ? null : current.label;
  }

  /**
   * The trail of a new delivery from the calling thread.
   *
   * @throws EventCycleError for the first delivery that takes a cycle past a limit
   */
  static Trail extend(String listener) {
    Trail current = CURRENT.get();
    if (current == null || current.listener == null) {
      return new Trail(listener, current == null ? null : current.label, null);
    }
    Trail trail = new Trail(listener, current.label, current);
    Family family = trail.family();
    int width = family.unfinished.incrementAndGet();
    if ((trail.length > MAX_LENGTH || width > MAX_WIDTH) && family.cycle.get() == null) {
      // One lap is not enough: a listener may well split a job into many parts for itself.
      Trail lastLap = trail.previousVisit();
      if (lastLap != null && lastLap.previousVisit() != null) {
        EventCycleError cycle = EventCycleError.acrossThreads(trail.listenersSince(lastLap));
        if (family.cycle.compareAndSet(null, cycle)) {
          trail.finish();
          throw cycle;
        }
      }
    }
    return trail;
  }

  /** Makes a trail the calling thread's, and returns the one that was. */
  static @Nullable Trail swap(@Nullable Trail trail) {
    Trail outer = CURRENT.get();
    CURRENT.set(trail);
    return outer;
  }

  void finish() {
    if (parent != null && !finished) {
      finished = true;
      family().unfinished.decrementAndGet();
    }
  }

  /** Whether the delivery that caused this one is further up the calling thread's stack. */
  boolean isInsideParent() {
    return parent != null && CURRENT.get() == parent;
  }

  /** The error that stopped this trail's cycle, if this delivery would keep it going. */
  @Nullable EventCycleError cycle() {
    EventCycleError cycle = parent == null ? null : family().cycle.get();
    return cycle != null && previousVisit() != null ? cycle : null;
  }

  private Family family() {
    if (family == null) {
      family = new Family();
    }
    return family;
  }

  private @Nullable Trail previousVisit() {
    Trail visit = parent;
    while (visit != null && !Objects.equals(visit.listener, listener)) {
      visit = visit.parent;
    }
    return visit;
  }

  private List<String> listenersSince(Trail visit) {
    List<String> names = new ArrayList<>();
    for (Trail t = parent; t != null && t.length >= visit.length; t = t.parent) {
      names.add(String.valueOf(t.listener));
    }
    Collections.reverse(names);
    return names;
  }

  private static final class Family {
    final AtomicInteger unfinished = new AtomicInteger();
    final AtomicReference<@Nullable EventCycleError> cycle = new AtomicReference<>();
  }
}
