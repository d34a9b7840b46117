package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Knows which delivery each thread is in, and runs the detectors' code so that it never sees
 * itself. It cannot use a thread local, since it is asked from inside {@code ThreadLocal.get}.
 */
public final class ThreadObservations {
  private final WeakIdentityMap<Thread, ThreadState> states = new WeakIdentityMap<>();

  /** One thread's state, which only that thread touches. */
  static final class ThreadState {
    @Nullable Observation innermost;
    boolean busy;

    /** The time spent in the detectors, which publishers would not save by a move. */
    long overhead;

    final List<Failures.Thrown> thrown = new ArrayList<>(0);
    final Parts parts = new Parts();
  }

  /** Advice for a thread that is in a delivery. */
  public interface Inside {
    /** Returns what to do as the method ends, if anything. */
    @Nullable Ending on(Observation innermost, Object self, @Nullable Object first)
        throws Exception;
  }

  /** Advice for any other thread. It may be called from the agent's own code. */
  public interface Outside {
    @Nullable Exit on(Object self, @Nullable Object first) throws Exception;
  }

  /** Advice for any thread, which is not called from the detectors' own code. */
  public interface Anywhere {
    @Nullable Ending on(@Nullable Observation innermost, Object self, @Nullable Object first)
        throws Exception;
  }

  /** The second half of advice. */
  public interface Ending {
    void on(@Nullable Object result, @Nullable Throwable thrown) throws Exception;
  }

  /** Something that a detector does. */
  public interface Work {
    void run() throws Exception;
  }

  /** Loads what the advice needs to find out that it has nothing to do. */
  public ThreadObservations() {
    states.get(Thread.currentThread());
    state();
  }

  ThreadState state() {
    ThreadState state = existingState();
    return state != null ? state : states.putIfAbsent(Thread.currentThread(), new ThreadState());
  }

  @Nullable ThreadState existingState() {
    return states.get(Thread.currentThread());
  }

  public Advice advice(Inside inside) {
    return advice(inside, (self, first) -> null);
  }

  public Advice advice(Inside inside, Outside outside) {
    return (self, first, second) -> {
      ThreadState state = existingState();
      if (self == null || (state != null && state.busy)) {
        return null;
      }
      Observation innermost = state == null ? null : state.innermost;
      if (state == null || innermost == null) {
        return outside.on(self, first);
      }
      return enter(
          state, (unused, called, argument) -> inside.on(innermost, called, argument), self, first);
    };
  }

  public Advice everywhere(Anywhere advice) {
    return (self, first, second) -> {
      ThreadState state = state();
      return self == null || state.busy ? null : enter(state, advice, self, first);
    };
  }

  private static @Nullable Exit enter(
      ThreadState state, Anywhere advice, Object self, @Nullable Object first) {
    Observation innermost = state.innermost;
    long start = innermost == null ? 0 : System.nanoTime();
    state.busy = true;
    try {
      Ending ending = advice.on(innermost, self, first);
      return ending == null ? null : new Guarded(state, innermost, ending);
    } catch (Throwable fault) {
      failed(innermost, fault);
      return null;
    } finally {
      state.busy = false;
      state.overhead += innermost == null ? 0 : System.nanoTime() - start;
    }
  }

  /** A detector's own notes on the calling thread. */
  public <T> T part(Class<T> type, Supplier<T> maker) {
    return state().parts.get(type, maker);
  }

  /** Runs a detector's work outside any delivery, unseen by all advice. */
  public void unseen(Work work) {
    quietly(state(), null, work);
  }

  /** Runs a detector's work on a delivery's thread, unseen by all advice. */
  static void quietly(ThreadState state, @Nullable Observation delivery, Work work) {
    boolean was = state.busy;
    state.busy = true;
    try {
      work.run();
    } catch (Throwable fault) {
      failed(delivery, fault);
    } finally {
      state.busy = was;
    }
  }

  /** A step in a delivery's life, for one detector. */
  interface Step {
    void take(HazardDetector detector, Observation delivery) throws Exception;
  }

  /** Has each detector take a step, likewise. */
  static void quietly(
      ThreadState state, Observation delivery, List<HazardDetector> detectors, Step step) {
    boolean was = state.busy;
    state.busy = true;
    try {
      for (HazardDetector detector : detectors) {
        try {
          step.take(detector, delivery);
        } catch (Throwable fault) {
          failed(delivery, fault);
        }
      }
    } finally {
      state.busy = was;
    }
  }

  private static void failed(@Nullable Observation innermost, Throwable fault) {
    String why =
        fault instanceof NoSuchFieldException || fault instanceof NoSuchMethodException
            ? "it uses a version of a library that the check cannot see into, which lacks "
                + fault.getMessage()
            : "the check failed while watching it, with a " + fault.getClass().getName();
    for (Observation each : innermost == null ? List.<Observation>of() : innermost.chain()) {
      each.evidence().doubt(why);
    }
    Log.fault("checking a listener", fault);
  }

  private static final class Guarded extends Exit {
    private final ThreadState state;
    private final @Nullable Observation delivery;
    private final Ending ending;

    Guarded(ThreadState state, @Nullable Observation delivery, Ending ending) {
      this.state = state;
      this.delivery = delivery;
      this.ending = ending;
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      long start = delivery == null ? 0 : System.nanoTime();
      quietly(state, delivery, () -> ending.on(result, thrown));
      state.overhead += delivery == null ? 0 : System.nanoTime() - start;
      return result;
    }
  }
}
