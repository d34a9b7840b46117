package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.OUTBOX;
import static dev.eventweaver.tests.outbox.Db.cli;
import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Result;
import org.junit.jupiter.api.Test;

class SwitchingIT {
  @Test
  void orderHoldsThroughSwitchesAndADetachUnderLoad() {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      Child shop = db.shop("", 6, "Ledger");
      tell(shop, "load 1 4");

      for (String mode : new String[] {"durable", "sync", "durable", "defer", "durable"}) {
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
      Child first = db.shop("durable=shop.Ledger,drain=100ms", 6, "Ledger");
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
}
