package dev.eventweaver.agent.dispatch.queue;

import java.util.ArrayList;
import java.util.List;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/**
 * Stresses a queue on its real workers. It must act as one ordered log: whatever was offered before
 * a wait began has run, once and in order, when the wait returns.
 */
public class SerialQueueLincheckTest {
  private static final Workers WORKERS = new Workers(() -> {});

  private static final SerialQueue.Owner OWNER =
      new SerialQueue.Owner() {
        @Override
        public String name() {
          return "l";
        }

        @Override
        public long excess() {
          return OverflowLimit.MAX;
        }

        @Override
        public boolean ends(SerialQueue queue) {
          return false;
        }
      };

  private final SerialQueue queue = new SerialQueue(WORKERS, OWNER, "l");

  /** Plain on purpose: only the queue keeps two workers from touching it at once. */
  private final List<Integer> log = new ArrayList<>();

  @Operation
  public void publish(int value) {
    offer(() -> log.add(value));
  }

  @Operation
  public String read() {
    String[] seen = new String[1];
    offer(() -> seen[0] = log.toString());
    queue.awaitFewerThan(1);
    return seen[0];
  }

  private void offer(Runnable work) {
    Job job =
        new Job("l", false) {
          @Override
          protected void run() {
            work.run();
          }
        };
    while (!queue.offer(job, 2)) {
      queue.awaitFewerThan(2);
    }
  }

  /** What the queue must be indistinguishable from. */
  public static class Log {
    private final List<Integer> log = new ArrayList<>();

    public void publish(int value) {
      log.add(value);
    }

    public String read() {
      return log.toString();
    }
  }

  @Test
  void isLinearizable() {
    WORKERS.limitTo(2);
    try {
      new StressOptions()
          .threads(3)
          .actorsPerThread(3)
          .iterations(5)
          .invocationsPerIteration(200)
          .sequentialSpecification(Log.class)
          .check(SerialQueueLincheckTest.class);
    } finally {
      WORKERS.stop();
    }
  }
}
