package dev.eventweaver.agent.check.evidence;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The evidence on one listener, from any number of threads and in bounded memory. */
public final class ListenerEvidence {
  private static final int MAX_TEXTS = 32;
  private static final int MAX_PLACES = 128;

  /** A hazard that no option mends is settled once it has been seen so often. */
  private static final int SETTLING = 1_000;

  /** Encoding an event is slow, so beyond the first few it is tried only now and then. */
  private static final int FIRST_TRIALS = 200;

  private static final long TRIAL_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

  private final ListenerInfo listener;
  private final Map<String, String> places = new ConcurrentHashMap<>();
  private final Map<String, ObservedHazard> observedHazards = new LinkedHashMap<>();
  private final Map<String, ObservedFault> faults = new LinkedHashMap<>();
  private final LongAdder ran = new LongAdder();
  private final Set<String> doubts = new LinkedHashSet<>();
  private final Set<String> caveats = new LinkedHashSet<>();
  private long deliveries;
  private final Waits waits = new Waits();
  private final WrittenTables tables = new WrittenTables();
  private volatile boolean settled;
  private int running;
  private boolean overlapped;
  private volatile boolean ranElsewhere;
  private volatile int trials;
  private volatile long lastTrial;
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

  /** Counts a delivery that ran, wherever, and whether or not it was examined. */
  public void ran() {
    ran.increment();
  }

  /** Counts a delivery that was examined to its end on another thread than its publisher's. */
  public synchronized void examinedElsewhere() {
    deliveries++;
  }

  /**
   * Counts a delivery that was examined to its end in its publisher, after all that was seen in it.
   */
  public synchronized void examined(long duration, @Nullable String endpoint) {
    deliveries++;
    waits.add(duration, endpoint);
    if (waits.count() % SETTLING == 0) {
      // Its changes to an event would be blamed on the publisher if it were no longer watched.
      List<ObservedHazard> all = observedHazards();
      settled =
          listener.phase() == null
              && faults.isEmpty()
              && all.stream().noneMatch(each -> each.hazard().kind() == Hazard.Kind.MUTATION)
              && all.stream()
                  .anyMatch(
                      each ->
                          each.count() >= SETTLING
                              && each.hazard().carry() == null
                              && !each.hazard().inMemoryOnly());
    }
  }

  /** Whether it is surely unsafe, so that further deliveries are not worth their cost. */
  public boolean isSettled() {
    return settled;
  }

  public synchronized void wrote(String table) {
    if (!tables.add(table)) {
      doubt("it writes more tables than a check can follow");
    }
  }

  public synchronized boolean isShortestGap(String table, long gap) {
    return tables.isShortest(table, gap);
  }

  /** Other code has read a table that it wrote. The place is needed only with the shortest gap. */
  public synchronized void readBack(
      String table, long gap, @Nullable String place, boolean tooSoon) {
    tables.read(table, gap, place, tooSoon);
  }

  /**
   * Whether to try if a delivery is storable. Not once one was not, or if no rule could move the
   * listener.
   */
  public boolean isDueForTrial(long now) {
    return unstorable == null
        && listener.undeferrable() == null
        && (trials < FIRST_TRIALS || now - lastTrial > TRIAL_PAUSE);
  }

  /** Takes the reason why the outbox would refuse a delivery, or null if it would not. */
  public synchronized void triedToStore(@Nullable String obstacle) {
    trials = Math.min(trials + 1, FIRST_TRIALS);
    lastTrial = System.nanoTime();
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

  /** Whether {@link #saw(Fault, Fault.Example)} needs an example, which is slow to make. */
  public synchronized boolean wantsExample(Fault fault, boolean withSite) {
    ObservedFault known = faults.get(fault.key());
    return known == null ? faults.size() < MAX_TEXTS : withSite && known.example().site() == null;
  }

  public synchronized void saw(Fault fault, Fault.@Nullable Example example) {
    ObservedFault known = faults.get(fault.key());
    if (known != null || example != null) {
      faults.put(
          fault.key(),
          (known != null ? known : new ObservedFault(fault, requireNonNull(example), Map.of()))
              .plus(fault, example));
    }
  }

  /** Records why some evidence could not be gathered, which rules out a verdict of safe. */
  public synchronized void doubt(String why) {
    if (doubts.size() < MAX_TEXTS) {
      doubts.add(why);
    }
  }

  /** Records something to know before a move, which does not stand against it. */
  public synchronized void caveat(String remark) {
    if (caveats.size() < MAX_TEXTS) {
      caveats.add(remark);
    }
  }

  public synchronized List<ObservedHazard> observedHazards() {
    return Stream.concat(observedHazards.values().stream(), tables.hazards().stream()).toList();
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
    remarks.addAll(tables.caveats());
    if (faults.values().stream()
        .anyMatch(each -> each.fault().kind() == Fault.Kind.BEFORE_COMMIT)) {
      remarks.remove(CheckFinding.WON_THE_RACE);
    }
    if (settled) {
      remarks.add(
          "its hazard was settled after "
              + deliveries
              + " deliveries, and later ones were not examined");
    }
    if (deliveries > 0 && !overlapped) {
      remarks.add(CheckFinding.ONE_AT_A_TIME);
    }
    List<String> unknown = new ArrayList<>(doubts);
    unknown.addAll(moreDoubts);
    String moved = movedBy == null && ranElsewhere && waits.count() == 0 ? "an executor" : movedBy;
    if (ran.sum() > 0 && deliveries == 0 && ranElsewhere) {
      unknown.add("it ran only for publications that the check did not see");
    }
    return new CheckFinding(
        listener,
        ran.sum(),
        deliveries,
        waits.summary(),
        List.copyOf(faults.values()),
        CheckFinding.uncarried(observedHazards(), carried),
        unknown,
        remarks,
        moved,
        trials > 0 ? unstorable == null : null,
        unstorable);
  }
}
