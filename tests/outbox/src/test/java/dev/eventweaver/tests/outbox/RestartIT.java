package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import java.io.IOException;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Isolated("The other tests share the servers.")
class RestartIT {
  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  void deliveriesGoOnAfterTheDatabaseCrashes(Vendor vendor) throws IOException {
    try (Db db = new Db(vendor)) {
      Child shop = db.shop("durable=shop.Ledger,backoff=10ms", 6, "Ledger");
      tell(shop, "load 1 4");
      db.awaitAtLeast("booked", 200);

      vendor.server().restart();
      db.awaitAtLeast("orders", db.count("orders") + 200);
      tell(shop, "quiet");
      db.awaitEmpty();

      assertThat(shop.finish().succeeded().errors("fault")).isEmpty();
      db.assertAllBookedOnceInOrder();
    }
  }
}
