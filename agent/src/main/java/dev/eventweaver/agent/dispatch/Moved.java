package dev.eventweaver.agent.dispatch;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.queue.Job;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.trace.Move;
import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** A delivery that a rule took from its publisher. Nobody is left to catch its failure. */
final class Moved extends Job implements Move, Hold.Entry {
  private static final PerThread<Moved> RUNNING = new PerThread<>();

  final Target target;
  final Span publication;
  final boolean deferred;

  /** The phase for which a transactional listener waits. */
  final @Nullable String phase;

  /** Null once it has run: it holds the event, and this job may stay in its batch for long. */
  private @Nullable Delivery delivery;

  private @Nullable Runnable task;
  private @Nullable ClassLoader contextLoader = Thread.currentThread().getContextClassLoader();
  private boolean failed;
  private int nesting;

  // Taken only if the publication is recorded.
  private long queuedAt;
  private long held;
  private volatile long blocked;
  private volatile long blockedSince;

  Moved(Delivery delivery, Object strand, boolean deferred, @Nullable String phase, Runnable task) {
    super(strand);
    this.delivery = delivery;
    this.deferred = deferred;
    this.phase = phase;
    this.task = task;
    target = delivery.target();
    publication = delivery.publication();
    queuedAt = now();
  }

  /** The one that the calling thread is running. */
  static @Nullable Moved running() {
    return RUNNING.get();
  }

  /** How many the calling thread is running, one inside the other. */
  static int nesting() {
    Moved innermost = RUNNING.get();
    return innermost == null ? 0 : innermost.nesting;
  }

  @Override
  public void release() {
    endHold();
    requireNonNull(delivery).releasedBy(this);
  }

  @Override
  public void drop(String reason) {
    endHold();
    requireNonNull(delivery).dropped(this, reason);
  }

  @Override
  protected void run() {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    setContextLoader(thread, contextLoader);
    Moved outer = RUNNING.swap(this);
    nesting = outer == null ? 1 : outer.nesting + 1;
    try {
      requireNonNull(task).run();
    } catch (Throwable failure) {
      report(failure);
    } finally {
      RUNNING.swap(outer);
      setContextLoader(thread, own);
      delivery = null;
      task = null;
      contextLoader = null;
      if (deferred) {
        target.countOut();
      }
    }
  }

  /** A write to so old an object as a thread is dear, and often changes nothing. */
  private static void setContextLoader(Thread thread, @Nullable ClassLoader loader) {
    if (thread.getContextClassLoader() != loader) {
      thread.setContextClassLoader(loader);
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

  private long now() {
    return publication.isRecorded() ? System.nanoTime() : 0;
  }

  private void endHold() {
    long now = now();
    held = now - queuedAt;
    queuedAt = now;
  }

  /** Its publisher begins to wait for it, or to run it. */
  void block() {
    blockedSince = now();
  }

  void unblock() {
    long now = now();
    long total = blocked + now - blockedSince;
    blocked = total;
    blockedSince = 0;
    if (!deferred && !isOffered()) {
      queuedAt = now;
    }
  }

  @Override
  public @Nullable String phase() {
    return phase;
  }

  @Override
  public Span.Mode mode() {
    return deferred ? Span.Mode.DEFERRED : Span.Mode.QUEUED;
  }

  @Override
  public long heldNanos() {
    return held;
  }

  @Override
  public long queuedAt() {
    return queuedAt;
  }

  @Override
  public long blockedNanos() {
    long before = blocked;
    long since = blockedSince;
    return since == 0 ? blocked : Math.max(before, System.nanoTime() - since);
  }
}
