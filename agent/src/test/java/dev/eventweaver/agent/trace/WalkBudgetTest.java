package dev.eventweaver.agent.trace;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class WalkBudgetTest {
  private static final long SECOND = 1_000_000_000;
  private static final long WALK = 25_000;

  private final CallSites.WalkBudget budget = new CallSites.WalkBudget(0);
  private long now;

  private int sitesOf(int publications, long perSecond) {
    int sites = 0;
    for (int i = 0; i < publications; i++) {
      now += SECOND / perSecond;
      long unused = budget.unused(now);
      if (unused >= 0) {
        budget.claim(now, unused);
        budget.spend(now, unused, WALK);
        sites++;
      } else {
        budget.refuse();
      }
    }
    return sites;
  }

  @Test
  void anEventWithinItsRationAlwaysHasASite() {
    assertThat(sitesOf(100_000, 90)).isEqualTo(100_000);
  }

  @Test
  void soDoesOneThatComesInBatches() {
    for (int batch = 0; batch < 10; batch++) {
      assertThat(sitesOf(1_000, 20_000)).isEqualTo(1_000);
      now += 10 * SECOND;
    }
  }

  @Test
  void aFloodIsSampledAndSavesNothingInItsPauses() {
    sitesOf(20_000, 10_000);
    now += 10 * SECOND;

    assertThat(sitesOf(10_000, 10_000)).isBetween(24, 27);
  }

  @Test
  void inAFloodNoThreadWalksBesideAnother() {
    sitesOf(20_000, 10_000);
    now += SECOND;

    budget.claim(now, budget.unused(now));

    assertThat(budget.unused(now + WALK)).isNegative();
  }

  @Test
  void withinTheRationThreadsWalkSideBySide() {
    sitesOf(1_000, 90);

    budget.claim(now, budget.unused(now));

    assertThat(budget.unused(now)).isPositive();
  }

  @Test
  void anEventFloodsOnlyIfMostOfItWouldLackASiteAnyway() {
    sitesOf(20_000, 150);
    assertThat(sitesOf(15_000, 150)).as("in 100 s").isBetween(9_990, 10_010);

    sitesOf(1_000, 400);
    assertThat(sitesOf(40_000, 400)).as("in 100 s").isBetween(2_490, 2_510);

    sitesOf(1_000, 150);
    assertThat(sitesOf(15_000, 150)).as("in 100 s").isBetween(9_990, 10_010);
  }

  @Test
  void afterAFloodAllHaveTheirSitesAgain() {
    sitesOf(20_000, 10_000);
    sitesOf(10, 90);
    assertThat(sitesOf(1_000, 90)).isEqualTo(1_000);

    sitesOf(20_000, 10_000);
    now += 60 * SECOND;
    assertThat(sitesOf(3_000, 20_000)).isEqualTo(3_000);
  }
}
