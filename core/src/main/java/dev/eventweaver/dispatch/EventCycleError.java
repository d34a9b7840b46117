package dev.eventweaver.dispatch;

import dev.eventweaver.support.CoreLog;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Names the listeners of an endless cycle of events.
 *
 * <p>Nothing is counted on the way down a stack. When it overflows, each listener that the error
 * passes on the way up is noted, until one has come round often enough. That code runs with little
 * stack to spare, so it uses no lambda, no string concatenation and no class that may be new. If it
 * overflows too, the next level starts again with more room.
 */
final class EventCycleError extends StackOverflowError {
  private static final long serialVersionUID = 1L;

  /** Fewer laps than this are taken for nesting above a listener's own endless recursion. */
  private static final int LAPS = 8;

  // JDK types only, so that a thread that outlives core does not pin it.
  private static final ThreadLocal<WeakReference<Throwable>> OVERFLOW = new ThreadLocal<>();
  private static final ThreadLocal<List<String>> PASSED = new ThreadLocal<>();

  private final List<String> listeners;

  /** Where listeners that the error passes belong in the cycle; negative once all are known. */
  private int gap;

  private EventCycleError(List<String> listeners, int gap) {
    this.listeners = listeners;
    this.gap = gap;
  }

  /** Initialises this class. */
  static void prepare() {}

  /** A trail leaves out plain listeners, so those are filled in as the error passes them. */
  static EventCycleError acrossThreads(List<String> listeners) {
    return new EventCycleError(listeners, listeners.size());
  }

  /** What to throw on, for an overflow that has come out of a listener. */
  static StackOverflowError unwinding(StackOverflowError overflow, String listener) {
    if (overflow instanceof EventCycleError cycle) {
      cycle.passed(listener);
      return cycle;
    }
    WeakReference<Throwable> known = OVERFLOW.get();
    if (known == null || known.get() != overflow) {
      PASSED.set(new ArrayList<>());
      OVERFLOW.set(new WeakReference<>(overflow));
    }
    List<String> passed = PASSED.get();
    int lastLap = passed.lastIndexOf(listener);
    passed.add(listener);
    int laps = 0;
    for (int i = 0; i < passed.size(); i++) {
      laps += passed.get(i).equals(listener) ? 1 : 0;
    }
    if (laps < LAPS) {
      return overflow;
    }
    List<String> cycle = new ArrayList<>();
    for (int i = passed.size() - 1; i > lastLap; i--) {
      cycle.add(passed.get(i));
    }
    return new EventCycleError(cycle, -1);
  }

  private synchronized void passed(String listener) {
    if (gap >= 0 && listeners.contains(listener)) {
      gap = -1;
    } else if (gap >= 0) {
      listeners.add(gap, listener);
    }
  }

  /** Starts at the first name in the alphabet, so that one cycle always reads the same. */
  @Override
  public synchronized String getMessage() {
    int first = listeners.indexOf(Collections.min(listeners));
    StringBuilder message = new StringBuilder("Endless cycle of events: ");
    for (int i = 0; i <= listeners.size(); i++) {
      message.append(i == 0 ? "" : " -> ").append(listeners.get((first + i) % listeners.size()));
    }
    message.append(". Give one of these listeners a condition under which it publishes nothing.");
    return CoreLog.printable(message.toString());
  }
}
