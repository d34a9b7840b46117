package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import java.util.ArrayList;
import java.util.List;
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

  /** The second half of advice. */
  public interface Ending {
    void on(@Nullable Object result, @Nullable Throwable thrown) throws Exception;
  }

  interface Work {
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
      long start = System.nanoTime();
      state.busy = true;
      try {
        Ending ending = inside.on(innermost, self, first);
        return ending == null ? null : new Guarded(state, innermost, ending);
      } catch (Throwable fault) {
        failed(innermost, fault);
        return null;
      } finally {
        state.busy = false;
        state.overhead += System.nanoTime() - start;
      }
    };
  }

  /** Runs a detector's work on a delivery's thread, unseen by all advice. */
  static void quietly(ThreadState state, Observation delivery, Work work) {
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

  private static void failed(Observation innermost, Throwable fault) {
    String why =
        fault instanceof NoSuchFieldException || fault instanceof NoSuchMethodException
            ? "it uses a version of a library that the check cannot see into, which lacks "
                + fault.getMessage()
            : "the check failed while watching it, with a " + fault.getClass().getName();
    for (Observation each : innermost.chain()) {
      each.evidence().doubt(why);
    }
    Log.fault("checking a listener", fault);
  }

  private static final class Guarded extends Exit {
    private final ThreadState state;
    private final Observation delivery;
    private final Ending ending;

    Guarded(ThreadState state, Observation delivery, Ending ending) {
      this.state = state;
      this.delivery = delivery;
      this.ending = ending;
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      long start = System.nanoTime();
      quietly(state, delivery, () -> ending.on(result, thrown));
      state.overhead += System.nanoTime() - start;
      return result;
    }
  }
}
