package bench;

import java.io.IOException;
import java.util.Map;

/** One thing to measure. Equal measurements are taken once, however many rows use them. */
interface Measurement {
  /** Measurements of one series take turns. The series follow each other in this order. */
  enum Series {
    MICRO,
    FLOODS,
    STARTS,
    ONCE,
    SERVING,
    CHECKING;

    int rounds(Effort effort) {
      return switch (this) {
        case STARTS -> effort.starts();
        case ONCE -> 1;
        default -> effort.rounds();
      };
    }

    /** Of each measurement in a round. */
    int turns(Effort effort) {
      return switch (this) {
        case FLOODS, STARTS, ONCE -> 1;
        case MICRO, SERVING -> effort.slices();
        case CHECKING -> (effort.slices() + 1) / 2;
      };
    }
  }

  Series series();

  /** Whether its figure reads better as a number a second than as a time. */
  default boolean isRate() {
    return false;
  }

  Contestant enter(Effort effort, Shops shops) throws IOException;

  /**
   * What one round gave.
   *
   * @param nanos the time of one operation
   * @param extra by name, whatever else was measured
   */
  record Sample(double nanos, Map<String, Double> extra) {
    static final String BYTES = "bytes";
    static final String MEGABYTES = "megabytes";

    static Sample ofRate(double perSecond) {
      return new Sample(1e9 / perSecond, Map.of());
    }

    double get(String name) {
      return extra.getOrDefault(name, Double.NaN);
    }
  }
}
