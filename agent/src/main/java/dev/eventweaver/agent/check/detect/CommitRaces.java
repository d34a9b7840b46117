package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.CheckFinding;
import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.observe.DeliveryFaults;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.weave.Probe;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sees a listener on another thread begin before its publisher's transaction has ended, or run
 * though that rolled back.
 */
final class CommitRaces implements HazardDetector {
  private static final Fault EARLY =
      Fault.Kind.BEFORE_COMMIT.of(null, "began before the commit", Route.DEFER);
  private static final Fault IN_VAIN =
      Fault.Kind.BEFORE_COMMIT.of(null, "ran though the transaction rolled back", Route.DEFER);

  /** Whichever side ends last gives the result. */
  private static final class Race {
    private @Nullable DeliveryFaults listener;
    private @Nullable Boolean committed;
    private long began;
    private long ended;

    synchronized void transactionEnded(long time, boolean well) {
      ended = time;
      committed = well;
      decide();
    }

    synchronized void listenerRan(long time, DeliveryFaults faults) {
      began = time;
      listener = faults;
      decide();
    }

    private void decide() {
      if (listener == null || committed == null) {
        return;
      }
      if (!committed || began - ended < 0) {
        listener.report(committed ? EARLY : IN_VAIN, null, ended, committed);
      } else {
        listener.evidence().caveat(CheckFinding.WON_THE_RACE);
      }
    }
  }

  private final ThreadObservations threads;

  CommitRaces(ThreadObservations threads) {
    this.threads = threads;
  }

  @Override
  public List<Probe> probes() {
    return List.of();
  }

  @Override
  public void handOver(Observation departure) {
    if (!departure.leftTransaction()
        || departure.route().waitsForCommit()
        || departure.evidence().listener().phase() != null) {
      return;
    }
    if (departure.isInTestTransaction()) {
      departure
          .evidence()
          .caveat("it does not wait for its publisher's transaction, which only a test began");
      return;
    }
    Race race = departure.part(Race.class, Race::new);
    departure
        .call()
        .afterTransaction(
            committed -> {
              long now = System.nanoTime();
              threads.unseen(() -> race.transactionEnded(now, committed));
            });
  }

  @Override
  public void end(Observation delivery) {
    Observation departure = delivery.departure();
    Race race = departure == null ? null : departure.part(Race.class);
    if (race != null && delivery.ran()) {
      race.listenerRan(delivery.began(), delivery.faults());
    }
  }
}
