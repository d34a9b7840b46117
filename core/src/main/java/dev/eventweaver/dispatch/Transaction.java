package dev.eventweaver.dispatch;

import dev.eventweaver.spi.Interceptor.Skip;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The deliveries that wait for one thread's transaction. */
public final class Transaction {
  private static final ThreadLocal<@Nullable Transaction> CURRENT = new ThreadLocal<>();

  private final @Nullable Transaction outer;
  private final List<Delivery> waiting = new ArrayList<>();
  private final List<Consumer<Boolean>> observers = new ArrayList<>();

  private Transaction(@Nullable Transaction outer) {
    this.outer = outer;
  }

  /** Starts a transaction on the calling thread, setting aside any that it is in. */
  public static Transaction begin() {
    Transaction transaction = new Transaction(CURRENT.get());
    CURRENT.set(transaction);
    return transaction;
  }

  /** The calling thread's innermost transaction. */
  public static @Nullable Transaction current() {
    return CURRENT.get();
  }

  void defer(Delivery delivery) {
    waiting.add(delivery);
  }

  /** Tells the observer whether this committed, before the listeners for that run. */
  public void whenEnded(Consumer<Boolean> observer) {
    observers.add(observer);
  }

  /** Runs the listeners that may still veto the commit, by throwing. */
  public void beforeCommit() {
    List<Delivery> all = takeWaiting();
    int next = 0;
    List<Delivery> rest = new ArrayList<>();
    try {
      while (next < all.size()) {
        Delivery delivery = all.get(next++);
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
      for (Delivery delivery : takeWaiting()) {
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

  private static void tell(Consumer<Boolean> observer, boolean committed) {
    try {
      observer.accept(committed);
    } catch (StackOverflowError cycle) {
      throw cycle;
    } catch (Throwable failure) {
      Log.failed("of a transaction's end", failure);
    }
  }

  /** The outcome stands, so a failure must not look to the caller like a failed commit. */
  private static void runAfter(Delivery delivery, @Nullable String phase) {
    try {
      delivery.process(phase);
    } catch (Throwable failure) {
      if (delivery.mustUnwind(failure)) {
        throw failure;
      }
      delivery.failedLater(failure);
    }
  }

  private List<Delivery> takeWaiting() {
    List<Delivery> all = new ArrayList<>(waiting);
    waiting.clear();
    all.sort(Comparator.comparingInt(delivery -> delivery.subscriber.order()));
    return all;
  }
}
