package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The evidence on one listener, from any number of threads and in bounded memory. */
public final class ListenerEvidence {
  private static final int MAX_TEXTS = 32;
  private static final int MAX_PLACES = 128;

  private final ListenerInfo listener;
  private final Map<String, String> places = new ConcurrentHashMap<>();
  private final Map<String, ObservedHazard> observedHazards = new LinkedHashMap<>();
  private final Set<String> doubts = new LinkedHashSet<>();
  private final Set<String> caveats = new LinkedHashSet<>();
  private long deliveries;
  private long nanos;
  private long longest;
  private int running;
  private boolean overlapped;
  private volatile boolean ranElsewhere;
  private volatile boolean triedToStore;
  private volatile @Nullable String unstorable;

  public ListenerEvidence(ListenerInfo listener) {
    this.listener = listener;
  }

  public ListenerInfo listener() {
    return listener;
  }

  /** Where the listener does something. A stack walk is slow, so only the first time is sought. */
  public String place(String of, Supplier<String> finder) {
    String known = places.get(of);
    if (known == null && places.size() < MAX_PLACES) {
      known = finder.get();
      places.put(of, known);
    }
    return known == null ? listener.name() : known;
  }

  /** A delivery begins that is not inside another one to this listener. */
  public synchronized void enter() {
    overlapped |= ++running > 1;
  }

  public synchronized void leave() {
    running--;
  }

  /** Counts a delivery that was examined to its end, after all that was seen in it. */
  public synchronized void examined(long duration) {
    deliveries++;
    nanos += duration;
    longest = Math.max(longest, duration);
  }

  /** False once one delivery was not, or if no rule could move the listener. */
  public boolean mayBeStorable() {
    return unstorable == null && listener.undeferrable() == null;
  }

  /** Takes the reason why the outbox would refuse a delivery, or null if it would not. */
  public void triedToStore(@Nullable String obstacle) {
    triedToStore = true;
    if (obstacle != null) {
      unstorable = obstacle;
    }
  }

  public void ranElsewhere() {
    ranElsewhere = true;
  }

  public synchronized void saw(Hazard hazard, String place) {
    Hazard kept =
        observedHazards.size() < MAX_TEXTS || observedHazards.containsKey(hazard.detail())
            ? hazard
            : hazard
                .kind()
                .because("has more " + hazard.kind().label() + " hazards than are listed");
    observedHazards.merge(
        kept.detail(),
        new ObservedHazard(kept, place, 1),
        (first, again) -> new ObservedHazard(kept, first.place(), first.count() + 1));
  }

  /** Records why some evidence could not be gathered, which rules out a verdict of safe. */
  public synchronized void doubt(String why) {
    if (doubts.size() < MAX_TEXTS) {
      doubts.add(why);
    }
  }

  /** Records something to know before a move, which does not stand against it. */
  public synchronized void caveat(String remark) {
    caveats.add(remark);
  }

  public synchronized List<ObservedHazard> observedHazards() {
    return List.copyOf(observedHazards.values());
  }

  /** What speaks against a move without being a hazard, for one that may run before the commit. */
  public synchronized List<String> doubts(boolean beforeCommit) {
    List<String> all = new ArrayList<>(doubts);
    if (beforeCommit && caveats.contains(CheckFinding.READS_IN_TRANSACTION)) {
      all.add(CheckFinding.READS_IN_TRANSACTION);
    }
    return all;
  }

  synchronized CheckFinding judge(
      List<String> carried, List<String> moreDoubts, @Nullable String movedBy) {
    List<String> remarks = new ArrayList<>(caveats);
    if (deliveries > 0 && !overlapped) {
      remarks.add(CheckFinding.ONE_AT_A_TIME);
    }
    List<String> unknown = new ArrayList<>(doubts);
    unknown.addAll(moreDoubts);
    String moved = movedBy == null && ranElsewhere && deliveries == 0 ? "an executor" : movedBy;
    if (moved != null && deliveries == 0) {
      unknown.add(
          "it already leaves its publisher, by "
              + moved
              + ", and a check can judge a listener only while it runs in its publisher");
    }
    return new CheckFinding(
        listener,
        deliveries,
        nanos,
        longest,
        CheckFinding.uncarried(observedHazards(), carried),
        unknown,
        remarks,
        moved,
        triedToStore ? unstorable == null : null,
        unstorable);
  }
}
