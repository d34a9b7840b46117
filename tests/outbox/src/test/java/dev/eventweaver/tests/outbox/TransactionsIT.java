package dev.eventweaver.tests.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Result;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransactionsIT {
  /** Half of them have a pool that does not commit by itself, where a missed commit is a loss. */
  @ParameterizedTest
  @CsvSource({
    "V2_7, false, POSTGRESQL, false",
    "V3_5, false, H2, true",
    "V4_2, false, MARIADB, false",
    "V2_7, true, H2, true",
    "V3_5, true, MARIADB, true",
    "V4_2, true, POSTGRESQL, false"
  })
  void whatIsCommittedIsDeliveredAndNothingElse(
      Boot boot, boolean jpa, Vendor vendor, boolean autoCommit) {
    try (Db db = new Db(vendor)) {
      Result result =
          Db.withDrivers(jpa ? boot.jvmWithJpa() : boot.jvm())
              .agent("durable=shop.Tour$*,backoff=10ms")
              .start(
                  "shop.Tour",
                  "--spring.datasource.url=" + db.url.replace(";USER=sa", ""),
                  "--spring.datasource.username=" + vendor.user,
                  "--spring.datasource.hikari.maximum-pool-size=2",
                  "--spring.datasource.hikari.auto-commit=" + autoCommit)
              .finish()
              .succeeded();

      assertThat(result.out())
          .as(result::toString)
          .filteredOn(line -> line.startsWith("heard "))
          .containsExactlyInAnyOrder(
              "heard without a transaction",
              "heard committed",
              "heard caused",
              "heard before the savepoint",
              "heard in afterCommit",
              "heard in afterCompletion",
              "heard inner",
              "heard read-only",
              "heard read-only",
              "heard audited",
              "heard rang true",
              "heard entity");
      assertThat(result.errors("is not applied")).isEmpty();
      assertThat(result.errors("fault")).isEmpty();
      assertThat(db.numbers("SELECT id FROM noted")).containsExactly(7);
      assertThat(db.count(Db.OUTBOX)).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"POSTGRESQL, duplicate", "MARIADB, rolled back"})
  void aLostCommitIsAFailedAttemptAndThePublisherIsNotHarmed(Vendor vendor, String task) {
    try (Db db = new Db(vendor)) {
      Result result =
          Db.withDrivers(vendor.boot.jvm())
              .agent("durable=shop.Corners*,retries=1,backoff=10ms")
              .start("shop.Corners", db.url, task)
              .finish()
              .succeeded();

      assertThat(result.errors("did not commit"))
          .as(result::toString)
          .hasSize(4)
          .allMatch(line -> line.contains("outbox="));
      assertThat(db.numbers("SELECT attempts FROM " + Db.OUTBOX)).containsExactly(2, 2);
      assertThat(result.out())
          .contains("level 8", "heard an inner read")
          .doesNotContain("heard an inner rollback");
      assertThat(result.errors("at least once")).singleElement().asString().contains("#resume");
      assertThat(db.count("orders") + db.count("noted")).isZero();
    }
  }
}
