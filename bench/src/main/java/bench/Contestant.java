package bench;

import bench.Measurement.Sample;
import java.io.IOException;

/**
 * One measurement's part in one round. The host's speed changes by more than any target allows,
 * within seconds, so those that are compared take short turns.
 */
interface Contestant extends AutoCloseable {
  /** Starts it and warms it up, while nothing else runs. */
  default void prepare() throws Exception {}

  /** Warms it up again once all are prepared, if its wait for the others has let it go cold. */
  default void resume() throws Exception {}

  void turn() throws Exception;

  /** What all its turns gave. */
  Sample result() throws Exception;

  @Override
  default void close() throws IOException {}
}
