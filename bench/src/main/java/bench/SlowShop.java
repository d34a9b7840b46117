package bench;

import java.time.Duration;
import java.util.List;

/** The demo's endpoint with its slow mailer, at the rate that it can keep up. */
enum SlowShop implements Measurement {
  AS_WRITTEN,
  DEFERRED;

  private static final int MAIL_MILLIS = 200;
  private static final int DEFAULT_WORKERS = 64;
  private static final int MAX_WINDOWS = 30;

  /** All workers and all request threads mailing at once. Beyond that, a queue is still filling. */
  private static final double CEILING = (DEFAULT_WORKERS + RunningShop.CLIENTS) * 1e3 / MAIL_MILLIS;

  @Override
  public Series series() {
    return Series.ONCE;
  }

  @Override
  public boolean isRate() {
    return true;
  }

  @Override
  public Contestant enter(Effort effort, Shops shops) {
    return new SingleRun(() -> take(effort));
  }

  private Sample take(Effort effort) throws Exception {
    List<String> flags =
        this == DEFERRED ? List.of(Processes.agent("defer=shop.Mailer#onOrder")) : List.of();
    try (RunningShop shop = new RunningShop(flags, MAIL_MILLIS)) {
      return Sample.ofRate(shop.underLoad(() -> steadyRate(shop, effort)));
    }
  }

  private double steadyRate(RunningShop shop, Effort effort) throws InterruptedException {
    Duration window = effort.measure().multipliedBy(4);
    Thread.sleep(effort.warm().toMillis() * (this == DEFERRED ? 4 : 1));
    for (int i = 0; i < MAX_WINDOWS; i++) {
      double rate = shop.rateOver(window);
      if (rate <= CEILING) {
        return rate;
      }
    }
    throw new IllegalStateException("The shop goes on taking more orders than it can mail.");
  }
}
