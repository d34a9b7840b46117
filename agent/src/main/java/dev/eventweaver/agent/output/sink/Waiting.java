package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.engine.Engine;
import java.util.Map;
import java.util.TreeMap;

/**
 * One listener's deliveries that a rule moved, and that have not ended.
 *
 * @param queue those that wait for a worker, or are running
 * @param held those that wait for a commit
 * @param backlog the rows of the outbox that are yet to be delivered, by any instance
 * @param oldestNanos the age of the oldest of these rows
 * @param dead the dead letters
 */
public record Waiting(long queue, long held, long backlog, long oldestNanos, long dead) {
  public static final Waiting NONE = new Waiting(0, 0, 0, 0, 0);

  /** By name, the listeners that have any. */
  public static Map<String, Waiting> byListener(Engine engine) {
    return inQueues(engine.dispatcher().depths());
  }

  public static Map<String, Waiting> inQueues(Map<String, Long> depths) {
    Map<String, Waiting> all = new TreeMap<>();
    depths.forEach((name, depth) -> all.put(name, new Waiting(depth, 0, 0, 0, 0)));
    return all;
  }

  public boolean hasRows() {
    return backlog + dead > 0;
  }
}
