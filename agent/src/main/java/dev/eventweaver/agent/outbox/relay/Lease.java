package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.table.Claim;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.support.log.Text;
import org.jspecify.annotations.Nullable;

/** A claimed row in this JVM, from its claim until its outcome is recorded. */
final class Lease {
  final Claim claim;
  final Schedule.Strand strand;
  final Route route;
  final long claimedAt;

  /** For the relay's thread alone. */
  long renewedAt;

  /** Whether the listener's own transaction has locked the row, which then needs no renewal. */
  volatile boolean locked;

  // Guarded by this.
  private @Nullable Thread worker;
  private boolean started;
  private long startedAt;
  private boolean timedOut;
  private @Nullable Outcome outcome;

  Lease(Claim claim, Schedule.Strand strand, Route route, long now) {
    this.claim = claim;
    this.strand = strand;
    this.route = route;
    claimedAt = now;
    renewedAt = now;
  }

  /** Returns false if the row was given back while it waited for its worker. */
  synchronized boolean start(long now) {
    started = outcome == null;
    startedAt = now;
    return started;
  }

  synchronized boolean isWaiting() {
    return !started && outcome == null;
  }

  /** Gives the row back, unless its worker has got to it. */
  synchronized void releaseIfWaiting() {
    if (isWaiting()) {
      end(new Outcome.Released(null));
    }
  }

  /** Negative until it has started. */
  synchronized long nanosRunning(long now) {
    return started ? now - startedAt : -1;
  }

  /** From now on a timeout interrupts the calling thread. */
  synchronized void enter() {
    worker = Thread.currentThread();
  }

  /** Ends that, and returns whether the time had run out. */
  synchronized boolean leave() {
    worker = null;
    // Neither that interrupt nor one that the listener left behind may fail what follows.
    Thread.interrupted();
    return timedOut;
  }

  /** Returns whether its listener is still running. */
  synchronized boolean interrupt() {
    if (worker != null && !timedOut) {
      timedOut = true;
      worker.interrupt();
    }
    return worker != null;
  }

  /** Only the first outcome counts. Returns whether this is that. */
  synchronized boolean end(Outcome how) {
    boolean first = outcome == null;
    outcome = first ? how : outcome;
    return first;
  }

  synchronized @Nullable Outcome outcome() {
    return outcome;
  }

  /**
   * For messages: "shop.Mailer#onOrder failed on shop.Placed (row 7, attempt 2), and is tried again
   * in 2.0 s".
   */
  String describeFailure(Outcome how) {
    Row row = claim.row();
    String sequel =
        how instanceof Outcome.Retry retry
            ? "is tried again in " + Text.duration(retry.afterMillis() * 1_000_000)
            : "is now a dead letter; see outbox PID show " + row.id();
    return "%s failed on %s (row %s, attempt %s), and %s"
        .formatted(
            row.message().address().listener(),
            row.message().event(),
            row.id(),
            how instanceof Outcome.Dead dead ? dead.attempts() : claim.attempt(),
            sequel);
  }
}
