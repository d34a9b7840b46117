package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.OUTBOX;
import static dev.eventweaver.tests.outbox.Db.cli;
import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Result;
import java.util.List;
import org.junit.jupiter.api.Test;

class SwitchingIT {
  @Test
  void orderHoldsThroughSwitchesAndADetachUnderLoad() {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      Child shop = db.shop("", 6, "Ledger");
      tell(shop, "load 1 4");

      for (String mode : new String[] {"durable", "sync", "outbox", "durable", "defer", "outbox"}) {
        cli("mode", shop.pid(), mode, "shop.Ledger#book").succeeded();
        db.awaitAtLeast("orders", db.count("orders") + 100);
      }
      assertThat(cli("outbox", shop.pid(), "--limit", "1").quiet().stdout()).contains(OUTBOX);
      cli("detach", shop.pid()).succeeded();
      tell(shop, "quiet");
      Result result = shop.finish().succeeded();

      assertThat(result.stdout()).doesNotContain("lost ");
      assertThat(db.count(OUTBOX)).as(result::stderr).isZero();
      db.assertAllBookedOnceInOrder();
    }
  }

  @Test
  void closingWhileBusyKeepsTheRestForTheNextStart() {
    try (Db db = new Db(Vendor.MARIADB)) {
      Child first = db.shop("durable=shop.Ledger,drain=100ms,lease=2s", 6, "Ledger");
      tell(first, "hold 1000000", "load 1 4");
      db.awaitAtLeast("booked", 200);

      assertThat(first.finish().succeeded().errors("rows for shop.Ledger#book"))
          .singleElement()
          .asString()
          .contains("for another instance or the next start");

      db.shop("durable=shop.Ledger", 6, "Ledger");
      db.awaitEmpty();
      db.assertAllBookedOnceInOrder();
    }
  }

  @Test
  void rowsOutliveTheirRuleAndADetach() {
    try (Db db = new Db(Vendor.H2)) {
      Child shop = db.shop("durable=shop.Grump,backoff=5m", 2, "Grump");
      tell(shop, "place 1 1", "place 2 1");
      db.await(OUTBOX + " WHERE attempts = 1", 1);

      cli("mode", shop.pid(), "reset", "*").succeeded();
      assertThat(shop.awaitError("rule is gone")).contains("2 rows for shop.Grump#on");
      cli("detach", shop.pid()).succeeded();
      assertThat(shop.awaitError("next start")).contains("2 rows for shop.Grump#on");
      assertThat(db.count(OUTBOX)).isEqualTo(2);
    }
  }

  @Test
  void aRefusalIsSeenAndTheListenerKeepsItsMode() {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      db.run("CREATE ROLE teller LOGIN");
      db.run("GRANT ALL ON orders, booked, booked_seq_seq TO teller");
      db.run("REVOKE CREATE ON SCHEMA public FROM PUBLIC");
      db.connectShopsAs("teller");
      Child shop = db.shop("defer=shop.Ledger", 4, "Ledger");

      Result refused = cli("mode", shop.pid(), "outbox", "shop.Ledger");
      assertThat(refused.exit()).as(refused::toString).isEqualTo(1);
      assertThat(refused.stdout() + refused.stderr()).contains("permission denied");
      assertThat(cli("listeners", shop.pid()).stdout()).containsPattern("shop.Ledger#book .*defer");

      db.run("GRANT CREATE ON SCHEMA public TO teller");
      cli("mode", shop.pid(), "outbox", "shop.Ledger").succeeded();
      tell(shop, "pause", "place 1 1");
      assertThat(cli("top", shop.pid(), "-n", "1").stdout())
          .containsPattern("shop.Ledger#book +outbox");
      assertThat(db.count(OUTBOX + " WHERE attempts = 0")).isEqualTo(1);
      tell(shop, "resume");
      db.awaitEmpty();

      db.run("REVOKE INSERT ON " + OUTBOX + " FROM teller");
      tell(shop, "tell 2", "tell 3");
      assertThat(db.booked()).containsExactly(1, 2, 3);
      for (Result view :
          List.of(
              cli("listeners", shop.pid()),
              cli("why", shop.pid(), "Placed"),
              cli("top", shop.pid(), "-n", "1"))) {
        assertThat(view.stdout()).contains("2 publications were refused", "grant INSERT");
      }
      assertThat(shop.finish().errors("grant INSERT")).hasSize(1);
    }
  }
}
