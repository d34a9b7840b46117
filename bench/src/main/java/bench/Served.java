package bench;

import bench.Shops.Setup;
import java.util.DoubleSummaryStatistics;

/** A running shop with quick listeners. */
enum Served implements Measurement {
  BARE(Series.SERVING, Setup.BARE),
  IDLE(Series.SERVING, Setup.AGENT),
  UNDER_TOP(Series.SERVING, Setup.UNDER_TOP),
  UNDER_TOP_BY_ENDPOINT(Series.SERVING, Setup.UNDER_TOP_BY_ENDPOINT),
  WITH_ACTUATOR(Series.SERVING, Setup.ACTUATOR),
  METERED(Series.SERVING, Setup.METERED),
  TRACED(Series.SERVING, Setup.TRACED),
  OPEN_TELEMETRY(Series.SERVING, Setup.OPEN_TELEMETRY),
  BARE_BESIDE_CHECK(Series.CHECKING, Setup.BARE),
  UNDER_CHECK(Series.CHECKING, Setup.AGENT);

  private final Series series;
  private final Setup setup;

  Served(Series series, Setup setup) {
    this.series = series;
    this.setup = setup;
  }

  @Override
  public Series series() {
    return series;
  }

  @Override
  public boolean isRate() {
    return true;
  }

  @Override
  public Contestant enter(Effort effort, Shops shops) {
    return new Contestant() {
      private final DoubleSummaryStatistics rates = new DoubleSummaryStatistics();

      @Override
      public void prepare() throws Exception {
        warm(effort, shops);
      }

      /** After a minute without load a shop compiles for seconds, which must not be in a turn. */
      @Override
      public void resume() throws Exception {
        shops.get(setup).warm(effort.shopWarm());
      }

      @Override
      public void turn() throws Exception {
        rates.accept(shops.get(setup).load(effort.slice()));
      }

      @Override
      public Sample result() {
        return Sample.ofRate(rates.getAverage());
      }
    };
  }

  /** A change of advice makes the JVM compile again. */
  private void warm(Effort effort, Shops shops) throws Exception {
    RunningShop shop = shops.get(setup);
    if (this == UNDER_CHECK) {
      shops.startCheck();
      shop.warm(effort.shopWarm());
    }
  }
}
