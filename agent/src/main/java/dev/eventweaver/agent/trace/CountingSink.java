package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;

/**
 * A sink that only counts and times deliveries. They go to its counters alone, which may have only
 * a sample of them timed.
 */
public interface CountingSink extends Sink {
  /**
   * A delivery that takes this long is timed even if it is not in the sample, unless the machine
   * leaves the agent's clock no turn in all that time.
   */
  long STALL_NANOS = 5_000_000;

  /** Asked for each delivery. */
  Counter counter(ListenerInfo listener);

  @Override
  default void close(Span span) {}

  /** Takes one listener's deliveries. */
  interface Counter {
    /**
     * One in how many deliveries such as this one is to be timed; a power of two. The delivery's
     * start is known to within a few milliseconds.
     */
    default int period(Span delivery) {
      return 1;
    }

    /** The delivery has ended. */
    void add(Span delivery);
  }
}
