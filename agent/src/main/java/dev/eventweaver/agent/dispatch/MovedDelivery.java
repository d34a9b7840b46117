package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.carry.CapturedContext;
import dev.eventweaver.agent.dispatch.queue.Job;
import dev.eventweaver.agent.dispatch.queue.Reservation;
import dev.eventweaver.agent.dispatch.queue.SerialQueue;
import dev.eventweaver.agent.dispatch.rule.Keys;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.MoveTimes;
import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** A delivery that a rule took from its publisher. Nobody is left to catch its failure. */
final class MovedDelivery extends Job implements MoveTimes, Hold.Entry {
  private static final PerThread<MovedDelivery> RUNNING = new PerThread<>();

  final Target target;
  final Span publication;
  final boolean deferred;

  /** The phase for which a transactional listener waits. */
  final @Nullable Phase phase;

  private final Delivery delivery;
  private final CapturedContext context;
  private final @Nullable ClassLoader contextLoader =
      Thread.currentThread().getContextClassLoader();

  /** Null unless the publication is recorded. */
  private final @Nullable Waited times;

  /** Its place in its strand, while its transaction commits. */
  private @Nullable Reservation place;

  private boolean failed;

  /** How many others its thread was running when it began. */
  private int enclosing;

  MovedDelivery(
      Delivery delivery,
      Object strand,
      boolean deferred,
      @Nullable Phase phase,
      CapturedContext context) {
    // Only a listener can be waiting for a delivery that waits for it.
    super(strand, delivery.publication().depth() > 0);
    this.delivery = delivery;
    this.deferred = deferred;
    this.phase = phase;
    this.context = context;
    target = delivery.target();
    publication = delivery.publication();
    times = publication.isRecorded() ? new Waited() : null;
  }

  /** The one that the calling thread is running. */
  static @Nullable MovedDelivery running() {
    return RUNNING.get();
  }

  /** How many the calling thread is running, one inside the other. */
  static int nesting() {
    MovedDelivery innermost = RUNNING.get();
    return innermost == null ? 0 : innermost.enclosing + 1;
  }

  @Override
  public void reserve(boolean anyStrand) {
    if (anyStrand || strand instanceof Keys.Value) {
      place = target.strands.reserve(strand, place, lastQueued());
    }
  }

  @Override
  public void unreserve() {
    if (place != null) {
      place.cancel();
      place = null;
    }
  }

  /** Takes the place that it has reserved, or else the last. */
  void enterStrand() {
    if (place != null) {
      place.fill(this);
      place = null;
    } else {
      follow(lastQueued());
      target.strands.append(this);
    }
    target.countIn();
  }

  /** What its strand still has under {@code async=}, from before a switch. */
  private @Nullable Job lastQueued() {
    SerialQueue queued = target.queue();
    return queued == null || queued.depth() == 0 ? null : queued.lastOf(strand);
  }

  @Override
  public void release() {
    endHold();
    try {
      delivery.releasedBy(this);
    } finally {
      unreserve();
    }
  }

  @Override
  public void throttle() {
    if (isOffered()) {
      delivery.throttleReleased(this);
    }
  }

  @Override
  public void drop(String reason) {
    unreserve();
    endHold();
    delivery.dropped(this, reason);
  }

  @Override
  protected void run() {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    thread.setContextClassLoader(contextLoader);
    MovedDelivery outer = RUNNING.swap(this);
    if (outer != null) {
      enclosing = outer.enclosing + 1;
    }
    try {
      context.run(() -> delivery.runMoved(phase));
    } catch (Throwable failure) {
      report(failure);
    } finally {
      RUNNING.swap(outer);
      thread.setContextClassLoader(own);

      if (deferred) {
        target.countOut();
      }
    }
  }

  /** Logs the first failure only: the same one may come again on its way past the error handler. */
  void report(Throwable failure) {
    if (failed) {
      return;
    }
    failed = true;
    try {
      String what =
          target.name()
              + " failed on "
              + publication.event()
              + (deferred ? " after a rule deferred it" : " after a rule moved it to async");
      if (Log.first(what + failure.getClass().getName())) {
        Log.error(what, failure);
      } else {
        Log.error(what + ": " + Text.describe(failure));
      }
    } catch (Throwable fault) {
      Log.fault("logging a listener's failure", fault);
    }
  }

  private void endHold() {
    if (times != null) {
      long now = System.nanoTime();
      times.held = now - times.queuedAt;
      times.queuedAt = now;
    }
  }

  /** Its publisher begins to wait for it, or to run it. */
  void block() {
    if (times != null) {
      times.blockedSince = System.nanoTime();
    }
  }

  void unblock() {
    if (times != null) {
      long now = System.nanoTime();
      long total = times.blocked + now - times.blockedSince;
      times.blocked = total;
      times.blockedSince = 0;
      if (!deferred && !isOffered()) {
        times.queuedAt = now;
      }
    }
  }

  @Override
  public @Nullable Phase phase() {
    return phase;
  }

  @Override
  public Span.Mode mode() {
    return deferred ? Span.Mode.DEFERRED : Span.Mode.QUEUED;
  }

  @Override
  public long heldNanos() {
    return times == null ? 0 : times.held;
  }

  @Override
  public long queuedAt() {
    return times == null ? 0 : times.queuedAt;
  }

  @Override
  public long blockedNanos() {
    if (times == null) {
      return 0;
    }
    long before = times.blocked;
    long since = times.blockedSince;
    return since == 0 ? times.blocked : Math.max(before, System.nanoTime() - since);
  }

  private static final class Waited {
    long queuedAt = System.nanoTime();
    long held;
    volatile long blocked;
    volatile long blockedSince;
  }
}
