package bench;

import java.util.Map;

/** One thing to measure. Equal measurements are taken once, however many rows use them. */
interface Measurement {
  /** Takes one sample, in a JVM of its own; a smoke run only shows that it works. */
  Sample take(boolean smoke) throws Exception;

  /**
   * What one run gave.
   *
   * @param nanos the time of one operation
   * @param extra by name, whatever else was measured
   */
  record Sample(double nanos, Map<String, Double> extra) {
    static final String BYTES = "bytes";
    static final String RESIDENT = "resident";
    static final String DROPPED = "dropped";
  }
}
