package dev.eventweaver.agent.trace;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TickerTest {
  private static final int PERIOD = 32;

  private final Ticker ticker = new Ticker();
  private final Span publication = new Span(Audience.NONE, "shop.Placed", null, 0);

  @BeforeEach
  void start() {
    ticker.run(true);
  }

  @AfterEach
  void stop() {
    ticker.run(false);
  }

  private boolean readsTheClock() {
    long before = ticker.exactly(publication);
    while (System.nanoTime() == before) {
      Thread.onSpinWait();
    }
    return ticker.roughly(publication) != before;
  }

  private void floodUntilItTicks() {
    while (readsTheClock()) {
      ticker.sampled(PERIOD, 0);
    }
  }

  @Test
  void restsAtTheRateOfABusyService() {
    long aHundredThousandASecond = PERIOD * 10_000L;
    for (int i = 0; i < 100_000; i++) {
      ticker.sampled(PERIOD, i * aHundredThousandASecond);
      assertThat(readsTheClock()).isTrue();
    }
  }

  @Test
  void aStallShowsInAFlood() throws InterruptedException {
    floodUntilItTicks();
    long start = ticker.roughly(publication);
    // The listener's work.
    Thread.sleep(200);

    assertThat(ticker.roughly(publication) - start).isGreaterThanOrEqualTo(200_000_000);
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
