package dev.eventweaver.agent.dispatch.queue;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class QueueContentionTest {
  private static final long MILLI = 1_000_000;

  /** For two seconds, one publisher leaves after each delivery, and joins again. */
  private static boolean suffers(int publishers, long deliveryNanos, long waitNanos) {
    QueueContention contention = new QueueContention();
    for (int i = 0; i < publishers; i++) {
      contention.join();
    }
    for (long finished = 1; finished * deliveryNanos < 2_000 * MILLI; finished++) {
      long now = finished * deliveryNanos;
      if (contention.leave(now - waitNanos, now, finished)) {
        return true;
      }
      contention.join();
    }
    return false;
  }

  @Test
  void severalSufferFromASlowListener() {
    assertThat(suffers(2, 5 * MILLI, 10 * MILLI)).isTrue();
    assertThat(suffers(10, 200 * MILLI, 2_000 * MILLI)).isTrue();
  }

  @Test
  void oneAloneLosesNothing() {
    assertThat(suffers(1, 5 * MILLI, 5 * MILLI)).isFalse();
  }

  @Test
  void aLongWaitInAGreatCrowdDoesNotMakeAQuickListenerSlow() {
    assertThat(suffers(10_000, MILLI / 10, 1_000 * MILLI)).isFalse();
  }
}
