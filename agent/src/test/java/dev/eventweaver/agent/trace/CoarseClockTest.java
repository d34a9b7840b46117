package dev.eventweaver.agent.trace;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CoarseClockTest {
  private static final int PERIOD = 32;

  private final CoarseClock clock = new CoarseClock();
  private final Span publication = new Span(ActiveSinks.NONE, "shop.Placed", null, 0);

  @BeforeEach
  void start() {
    clock.run(true);
  }

  @AfterEach
  void stop() {
    clock.run(false);
  }

  private boolean readsTheClock() {
    long before = clock.exactly(publication);
    while (System.nanoTime() == before) {
      Thread.onSpinWait();
    }
    return clock.roughly(publication) != before;
  }

  private void floodUntilItTicks() {
    while (readsTheClock()) {
      clock.sampled(PERIOD, 0);
    }
  }

  @Test
  void restsAtTheRateOfABusyService() {
    long aHundredThousandASecond = PERIOD * 10_000L;
    for (int i = 0; i < 100_000; i++) {
      clock.sampled(PERIOD, i * aHundredThousandASecond);
      assertThat(readsTheClock()).isTrue();
    }
  }

  @Test
  void aStallShowsInAFlood() throws InterruptedException {
    floodUntilItTicks();
    long start = clock.roughly(publication);
    // The listener's work.
    Thread.sleep(200);

    assertThat(clock.roughly(publication) - start).isGreaterThanOrEqualTo(200_000_000);
  }

  @Test
  void restsAfterAFloodAndTicksInTheNext() {
    floodUntilItTicks();
    int first = publication.tick;
    // A tick makes it read the clock once, and only a rest every time.
    for (int inARow = 0; inARow < 1_000; ) {
      inARow = readsTheClock() ? inARow + 1 : 0;
    }
    floodUntilItTicks();

    assertThat(publication.tick).isGreaterThan(first);
  }
}
