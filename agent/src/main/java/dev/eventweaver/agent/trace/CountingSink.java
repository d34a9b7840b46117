package dev.eventweaver.agent.trace;

/**
 * A sink that only counts and times deliveries. It is given them in {@link #close} alone, and must
 * not keep them: in return, an inline delivery costs no allocation, and often no clock reading.
 */
public interface CountingSink extends Sink {
  /**
   * A delivery that takes this long is timed even if it is not in the sample, unless the machine
   * leaves the agent's clock no turn in all that time.
   */
  long STALL_NANOS = 5_000_000;

  /**
   * One in how many deliveries such as this one is to be timed; a power of two. The delivery's
   * start is known to within a few milliseconds.
   */
  int period(Span delivery);
}
