package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.OUTBOX;
import static dev.eventweaver.tests.outbox.Db.cli;
import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FailuresIT {
  private static final String DEAD = OUTBOX + " WHERE due IS NULL";
  private static final String HASTY = "durable=shop.Placed,retries=2,backoff=10ms";

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MYSQL")
  void aListenerThatAlwaysThrowsLeavesDeadLetters(Vendor vendor) {
    try (Db db = new Db(vendor)) {
      Child shop = db.shop(HASTY, 2, "Ledger", "Grump");
      tell(shop, "place 1 1", "place 2 1", "place 3 1");
      db.await(DEAD + " AND attempts = 3", 3);
      db.await("booked", 3);
      assertThat(db.count("noted")).isZero();
      String second = "" + db.numbers("SELECT id FROM " + DEAD + " ORDER BY id").get(1);

      assertThat(cli("outbox", shop.pid()).quiet().stdout())
          .containsPattern(second + " +dead +\\d+ s +3 +shop.Grump#on +shop.Placed")
          .contains("0 waiting and 3 dead in the table eventweaver_outbox in the data source pool");
      assertThat(cli("outbox", shop.pid(), "show", second).quiet().stdout())
          .contains("java.io.IOException: no mail today\\u0000\\u001b[31m'; --")
          .contains("payload   {\"id\":2,\"customer\":1}");
      assertThat(cli("outbox", shop.pid(), "discard", second).quiet().stdout())
          .isEqualTo("1 row discarded.");
      tell(shop, "calm");
      assertThat(cli("outbox", shop.pid(), "retry", "--all", "--json").quiet().stdout())
          .isEqualTo("{\"retried\":2}");
      db.awaitEmpty();

      assertThat(db.numbers("SELECT id FROM noted")).containsExactly(1, 3);
      db.assertAllBookedOnceInOrder();
    }
  }

  @Test
  void aDeadLetterHoldsUpItsKeyAndNoOther() {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      Child shop = db.shop(HASTY + ",key=customer", 2, "Grump");
      tell(shop, "place 1 7");
      db.await(DEAD, 1);
      tell(shop, "calm", "place 2 7", "place 3 8");
      db.await("noted", 1);

      assertThat(cli("outbox", shop.pid(), "list", "--json").quiet().stdout())
          .contains("\"waiting\":1,\"dead\":1", "\"behind\":1");
      Result mistyped = cli("outbox", shop.pid(), "discard", "1", "99");
      assertThat(mistyped.exit()).isOne();
      assertThat(mistyped.stderr()).contains("no row 99");
      cli("outbox", shop.pid(), "retry", "1").quiet();
      db.awaitEmpty();

      assertThat(db.numbers("SELECT id FROM noted")).containsExactly(3, 1, 2);
    }
  }

  /** The row's absence must undo the order, even though MariaDB would go on after the error. */
  @Test
  void aRowThatCannotBeStoredFailsItsTransaction() {
    try (Db db = new Db(Vendor.MARIADB)) {
      Child shop = db.shop(HASTY, 2, "Ledger");
      db.run("ALTER TABLE " + OUTBOX + " ADD CONSTRAINT closed CHECK (keyed)");

      assertThat(Db.ask(shop, "place 1 1"))
          .contains("did not", "could not store shop.Placed for shop.Ledger#book", "closed");
      assertThat(Db.ask(shop, "swallow 2")).contains("did not", "cannot commit");
      assertThat(db.count("orders") + db.count("booked") + db.count(OUTBOX)).isZero();
    }
  }

  @Test
  void wrongUsageIsNamed() {
    assertThat(cli("outbox")).matches(result -> result.exit() == 2, "exits with 2");
    assertThat(cli("outbox", "1", "retry").stderr()).contains("either ids or --all");
    assertThat(cli("outbox", "--ddl", "h2", "--table", "a;b").stderr()).contains("no name");
  }
}
