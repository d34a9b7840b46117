package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.heap.Snapshot;
import dev.eventweaver.agent.check.heap.Snapshot.Change;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sees what changes after a listener has run, which a moved listener would meet half done. Nothing
 * marks the end of a publisher's dealings with an event, so events are kept and compared later: all
 * until newer ones need the room, and a few of each listener's for some seconds however busy it is.
 */
final class LateMutations {
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);
  private static final int MAX_RECENT = 512;
  private static final int MAX_KEPT_EACH = 16;
  private static final int MAX_UNATTRIBUTED = 256;

  /** For the recent and for the kept; some megabytes each. */
  private static final long MAX_WEIGHT = 300_000;

  record Subject(
      ListenerEvidence evidence,
      Object root,
      Snapshot snapshot,
      String name,
      Hazard.Kind kind,
      String place,
      boolean elsewhere,
      long since) {}

  /** A change that may yet turn out to be the work of a listener that is still running. */
  private record Unattributed(Subject subject, List<Change> changes, List<Observation> running) {}

  private final Map<Observation, List<Object>> busy = new ConcurrentHashMap<>();
  private final WeakIdentityMap<Object, Set<Integer>> changedByListeners = new WeakIdentityMap<>();

  // Guarded by this.
  private final Deque<Subject> recent = new ArrayDeque<>();
  private final Map<ListenerEvidence, List<Subject>> kept = new HashMap<>();
  private final List<Unattributed> unattributed = new ArrayList<>();
  private long recentWeight;
  private long keptWeight;

  static String describe(Change change, String subject) {
    return change.field().equals(subject) ? subject : change.field() + " in " + subject;
  }

  void busyWith(Observation delivery, Object root) {
    List<Object> roots = new ArrayList<>(busy.getOrDefault(delivery, List.of()));
    roots.add(root);
    busy.put(delivery, roots);
  }

  /** Must follow {@link #chargedToListener}, or the publisher could be blamed in between. */
  void doneWith(Observation delivery) {
    busy.remove(delivery);
  }

  void chargedToListener(List<Change> changes) {
    for (Change change : changes) {
      changedByListeners
          .putIfAbsent(change.object(), ConcurrentHashMap.newKeySet())
          .add(change.cell());
    }
  }

  void follow(Subject subject) {
    for (Subject oldest = makeRoom(subject); oldest != null; oldest = makeRoom(null)) {
      if (!inspect(oldest)) {
        keep(oldest);
      }
    }
  }

  private synchronized @Nullable Subject makeRoom(@Nullable Subject added) {
    if (added != null) {
      recent.add(added);
      recentWeight += added.snapshot.weight();
    }
    if (recent.size() <= 1 || (recent.size() <= MAX_RECENT && recentWeight <= MAX_WEIGHT)) {
      return null;
    }
    Subject oldest = recent.remove();
    recentWeight -= oldest.snapshot.weight();
    return oldest;
  }

  private synchronized void keep(Subject subject) {
    List<Subject> own = kept.computeIfAbsent(subject.evidence, unused -> new ArrayList<>());
    long weight = subject.snapshot.weight();
    if (own.isEmpty() || (own.size() < MAX_KEPT_EACH && keptWeight + weight <= MAX_WEIGHT)) {
      own.add(subject);
      keptWeight += weight;
    }
  }

  /** Compares all that is kept, and lets go of what has changed or is old enough. */
  synchronized void sweep() {
    long now = System.nanoTime();
    recent.removeIf(each -> inspect(each) || now - each.since > PATIENCE);
    recentWeight = recent.stream().mapToLong(each -> each.snapshot.weight()).sum();
    keptWeight = 0;
    for (List<Subject> own : kept.values()) {
      own.removeIf(each -> inspect(each) || now - each.since > PATIENCE);
      keptWeight += own.stream().mapToLong(each -> each.snapshot.weight()).sum();
    }
    unattributed.removeIf(this::settle);
  }

  /** Returns whether it has found a change that no listener answers for. */
  private boolean inspect(Subject subject) {
    List<Change> changes = subject.snapshot.changes();
    if (changes.isEmpty()) {
      return false;
    }
    // In this order: a listener that is no longer running has recorded its changes.

    List<Observation> running = new ArrayList<>(0);
    busy.forEach(
        (delivery, roots) -> {
          if (roots.stream().anyMatch(root -> root == subject.root)) {
            running.add(delivery);
          }
        });
    changes.removeIf(this::isListeners);
    Unattributed candidate = new Unattributed(subject, changes, running);
    if (!changes.isEmpty() && !settle(candidate)) {
      synchronized (this) {
        if (unattributed.size() < MAX_UNATTRIBUTED) {
          unattributed.add(candidate);
        }
      }
    }
    return !changes.isEmpty();
  }

  private boolean isListeners(Change change) {
    Set<Integer> cells = changedByListeners.get(change.object());
    return cells != null && cells.contains(change.cell());
  }

  private boolean settle(Unattributed candidate) {
    if (!candidate.running.stream().allMatch(Observation::isOver)) {
      return false;
    }
    Subject subject = candidate.subject;
    candidate.changes.stream()
        .filter(change -> !isListeners(change))
        .map(change -> describe(change, subject.name))
        .distinct()
        .forEach(what -> report(subject, what));
    return true;
  }

  private static void report(Subject subject, String what) {
    String detail =
        "would race with its publisher or another thread, which goes on to change " + what;
    subject.evidence.saw(
        subject.elsewhere && subject.kind == Hazard.Kind.MUTATION
            ? Hazard.ofSharing(detail)
            : subject.kind.because(detail),
        subject.place);
    if (subject.elsewhere) {
      subject.evidence.caveat(
          "it had finished when " + what + " was changed, but nothing makes it (shared-state)");
    }
  }
}
