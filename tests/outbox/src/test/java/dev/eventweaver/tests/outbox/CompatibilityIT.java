package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.cli;
import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Result;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every database has to do, in both modes, from a pool at its strictest level. */
class CompatibilityIT {
  private static final String RULES =
      "outbox=shop.Mailer,durable=shop.Ledger,key=customer,lease=600ms,backoff=10ms,timeout=3s";

  @ParameterizedTest
  @EnumSource
  void itStoresLeasesTimesOutAndIsMadeAgain(Vendor vendor) {
    try (Db db = new Db(vendor)) {
      db.isolation = "TRANSACTION_SERIALIZABLE";
      Child shop = db.shop(RULES, 4, "Ledger");
      // The lease of order 1 is renewed several times, and no publisher waits for it.
      tell(shop, "hold 1");
      shop.send("place 1 7");
      shop.await("holding 1");
      tell(shop, "place 2 7", "tell 3 8", "place 4 9");
      db.await("booked WHERE id > 2", 2);
      assertThat(cli("outbox", shop.pid(), "show", "2").quiet().stdout()).contains("behind row 1");
      shop.send("release");
      db.awaitEmpty();
      assertThat(db.numbers("SELECT id FROM booked WHERE customer = 7 ORDER BY seq"))
          .containsExactly(1, 2);
      operate(db, shop);
      assertThat(shop.finish().succeeded().stderr()).doesNotContain("fault", "did not commit");

      Child mailing = db.shop(RULES, 4, "Mailer");
      tell(mailing, "place 10 7");
      db.awaitEmpty();
      db.run("DROP TABLE " + Db.OUTBOX);
      tell(mailing, "hold 5");
      mailing.send("place 5 7");
      mailing.await("holding 5");
      mailing.send("place 6 7");
      assertThat(mailing.awaitError("attempt 1")).contains("shop.Mailer#send", "timeout=3000ms");
      mailing.await("sent 6");
      db.awaitEmpty();
      Result result = mailing.finish().succeeded();
      assertThat(result.out())
          .filteredOn(line -> line.startsWith("sent"))
          .containsExactly("sent 10", "sent 5", "sent 6");
      assertThat(result.stderr()).doesNotContain("fault", "not applied", "never ended");
    }
  }

  private static void operate(Db db, Child shop) {
    BacklogIT.bury(db, "shop.Gone#on", 3, "CONCAT('java.io.IOException: no route to ', n)", 0);
    assertThat(
            cli("outbox", shop.pid(), "list", "--summary", "--older-than", "1d").quiet().stdout())
        .containsPattern("shop.Gone#on +3 +0 .* java.io.IOException: no route to \\*");
    assertThat(cli("outbox", shop.pid(), "retry", "--listener", "shop.Gone").quiet().stdout())
        .isEqualTo("3 rows will be tried again.");
    assertThat(
            cli("outbox", shop.pid(), "discard", "--listener", "*Gone*", "--waiting", "--yes")
                .quiet()
                .stdout())
        .isEqualTo("3 rows discarded.");
  }
}
