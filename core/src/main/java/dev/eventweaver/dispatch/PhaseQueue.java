package dev.eventweaver.dispatch;

import dev.eventweaver.spi.Interceptor.Skip;
import dev.eventweaver.support.CoreLog;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The deliveries that wait for one thread's transaction. */
public final class PhaseQueue {
  private static final ThreadLocal<@Nullable PhaseQueue> CURRENT = new ThreadLocal<>();

  private final @Nullable PhaseQueue outer;
  private final List<Invocation> waiting = new ArrayList<>();
  private final List<Consumer<Boolean>> observers = new ArrayList<>();

  private final List<Consumer<Boolean>> commitObservers = new ArrayList<>();
  private boolean committing;

  private PhaseQueue(@Nullable PhaseQueue outer) {
    this.outer = outer;
  }

  /** Starts a transaction on the calling thread, setting aside any that it is in. */
  public static PhaseQueue begin() {
    PhaseQueue transaction = new PhaseQueue(CURRENT.get());
    CURRENT.set(transaction);
    return transaction;
  }

  /** The calling thread's innermost transaction. */
  public static @Nullable PhaseQueue current() {
    return CURRENT.get();
  }

  void defer(Invocation delivery) {
    waiting.add(delivery);
  }

  /** Tells the observer whether this committed, before the listeners for that run. */
  public void whenEnded(Consumer<Boolean> observer) {
    observers.add(observer);
  }

  /**
   * Tells the observer of each {@link #setCommitting}, and at once of a commit that is under way.
   */
  public void whenCommitting(Consumer<Boolean> observer) {
    commitObservers.add(observer);
    if (committing) {
      tell(observer, true);
    }
  }

  /** The commit action is about to run, or has thrown. */
  public void setCommitting(boolean now) {
    committing = now;
    for (Consumer<Boolean> observer : commitObservers) {
      tell(observer, now);
    }
  }

  /** Runs the listeners that may still veto the commit, by throwing. */
  public void beforeCommit() {
    List<Invocation> all = takeWaiting();
    int next = 0;
    List<Invocation> rest = new ArrayList<>();
    try {
      while (next < all.size()) {
        Invocation delivery = all.get(next++);
        if ("BEFORE_COMMIT".equals(delivery.subscriber.phase())) {
          delivery.process("BEFORE_COMMIT");
        } else {
          rest.add(delivery);
        }
      }
    } finally {
      rest.addAll(all.subList(next, all.size()));
      waiting.addAll(0, rest);
    }
  }

  /** Ends the transaction and runs the remaining listeners, which are outside any. */
  public void complete(boolean committed) {
    CURRENT.set(null);
    try {
      for (Consumer<Boolean> observer : observers) {
        tell(observer, committed);
      }
      for (Invocation delivery : takeWaiting()) {
        String phase = delivery.subscriber.phase();
        if ("AFTER_COMPLETION".equals(phase)
            || (committed ? "AFTER_COMMIT" : "AFTER_ROLLBACK").equals(phase)) {
          runAfter(delivery, phase);
        } else {
          delivery.skip(committed ? Skip.COMMITTED : Skip.ROLLED_BACK);
        }
      }
    } finally {
      CURRENT.set(outer);
    }
  }

  private static void tell(Consumer<Boolean> observer, boolean news) {
    try {
      observer.accept(news);
    } catch (StackOverflowError cycle) {
      throw cycle;
    } catch (Throwable failure) {
      CoreLog.failed("of a transaction's end", failure);
    }
  }

  /** The outcome stands, so a failure must not look to the caller like a failed commit. */
  private static void runAfter(Invocation delivery, @Nullable String phase) {
    try {
      delivery.process(phase);
    } catch (Throwable failure) {
      if (delivery.mustUnwind(failure)) {
        throw failure;
      }
      delivery.failedLater(failure);
    }
  }

  private List<Invocation> takeWaiting() {
    List<Invocation> all = new ArrayList<>(waiting);
    waiting.clear();
    all.sort(Comparator.comparingInt(delivery -> delivery.subscriber.order()));
    return all;
  }
}
