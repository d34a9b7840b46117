package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** A delivery that a rule moved. Nobody is left to catch its failure, so that is logged. */
final class QueuedDelivery implements Runnable, dev.eventweaver.agent.trace.Move {
  @Override
  public Span.Mode mode() {
    return Span.Mode.QUEUED;
  }

  @Override
  public long heldNanos() {
    return 0;
  }

  @Override
  public long queuedAt() {
    return queuedAt;
  }

  @Override
  public long blockedNanos() {
    return blocked;
  }

  private static final ThreadLocal<@Nullable QueuedDelivery> RUNNING = new ThreadLocal<>();

  final Target target;
  final Span publication;
  private final Runnable delivery;
  private final @Nullable ClassLoader contextLoader =
      Thread.currentThread().getContextClassLoader();

  long queuedAt;
  long blocked;
  private boolean failed;

  QueuedDelivery(Target target, Span publication, Runnable delivery) {
    this.target = target;
    this.publication = publication;
    this.delivery = delivery;
  }

  /** The one that the calling thread is running. */
  static @Nullable QueuedDelivery running() {
    return RUNNING.get();
  }

  @Override
  @SuppressWarnings(
      "ThreadLocalSetNull") // Keeping the entry saves an allocation for each delivery.
  public void run() {
    Thread worker = Thread.currentThread();
    ClassLoader own = worker.getContextClassLoader();
    setContextLoader(worker, contextLoader);
    RUNNING.set(this);
    try {
      delivery.run();
    } catch (Throwable failure) {
      report(failure);
    } finally {
      RUNNING.set(null);
      setContextLoader(worker, own);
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
          target.info().name()
              + " failed on "
              + publication.event()
              + " after a rule moved it to async";
      if (Log.first(what + failure.getClass().getName())) {
        Log.error(what, failure);
      } else {
        Log.error(what + ": " + Text.describe(failure));
      }
    } catch (Throwable fault) {
      Log.fault("logging a listener's failure", fault);
    }
  }
}
