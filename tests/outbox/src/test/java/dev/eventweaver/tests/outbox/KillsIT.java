package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class KillsIT {
  private static final String KEYED = "durable=shop.Ledger,key=customer,lease=2s";

  /**
   * The instance that was thought dead comes back, and must not undo or repeat its successor's
   * work.
   */
  @ParameterizedTest
  @CsvSource({"durable, POSTGRESQL, false", "outbox, MYSQL, false", "outbox, POSTGRESQL, true"})
  void anInstanceThatIsStoppedPastItsLeaseOrKilledIsTakenOver(
      String mode, Vendor vendor, boolean killed) {
    try (Db db = new Db(vendor)) {
      String options = mode + "=shop.Ledger,key=customer,lease=2s";
      Child first = db.shop(options, 4, "Ledger");
      tell(first, "hold 1");
      first.send("place 1 7");
      first.await("holding 1");
      tell(first, "place 2 7");
      first.signal(killed ? "KILL" : "STOP");

      db.shop(options, 4, "Ledger");
      db.awaitEmpty();
      if (!killed) {
        first.signal("CONT");
        first.send("release");
        first.awaitError("lease");
        first.finish().succeeded();
      }

      assertThat(db.booked()).isEqualTo(mode.equals("durable") ? List.of(1, 2) : List.of(1, 1, 2));
      assertThat(db.count(Db.OUTBOX)).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MYSQL")
  void aKillLosesNothingThatWasCommitted(Vendor vendor, @TempDir Path directory) {
    try (Db db = new Db(vendor)) {
      Child first = db.shop(KEYED + ",trace=" + directory.resolve("first.jsonl"), 4, "Ledger");
      tell(first, "hold 1");
      first.send("place 1 7");
      first.await("holding 1");
      // Order 1 is in the middle of its delivery, 2 is committed, and 3 is not.
      first.send("place 2 7");
      first.await("did place 2");
      tell(first, "begin 3 8");
      first.close();
      assertThat(db.booked()).isEmpty();
      assertThat(db.count(Db.OUTBOX)).isEqualTo(2);

      Path trace = directory.resolve("second.jsonl");
      Child second = db.shop(KEYED + ",trace=" + trace, 4, "Ledger");
      db.awaitEmpty();
      second.finish().succeeded();

      assertThat(db.booked()).containsExactly(1, 2);
      db.assertAllBookedOnceInOrder();
      assertThat(Trace.read(trace).deliveries("Ledger#book"))
          .hasSize(2)
          .allMatch(each -> each.get("mode").equals("durable") && each.get("origin") != null);
    }
  }

  /** Both create the table at once, and each has a pool of two, and so one worker. */
  @ParameterizedTest
  @EnumSource
  void instancesShareTheTableAndTakeOver(Vendor vendor) {
    try (Db db = new Db(vendor)) {
      Child doomed = db.launch(KEYED, 2, "Ledger");
      Child survivor = db.launch(KEYED, 2, "Ledger");
      doomed.await("open");
      survivor.await("open");

      tell(doomed, "load 1 4");
      tell(survivor, "load 5 2");
      db.awaitAtLeast("booked WHERE pid = " + doomed.pid(), 100);
      db.awaitAtLeast("booked WHERE pid = " + survivor.pid(), 100);
      doomed.close();
      tell(survivor, "quiet");
      db.awaitEmpty();

      assertThat(survivor.finish().succeeded().stdout()).doesNotContain("lost ");
      db.assertAllBookedOnceInOrder();
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MYSQL")
  void aRowThatCommitsLateWaitsForTheDeliveryOfItsKey(Vendor vendor) {
    try (Db db = new Db(vendor)) {
      Child first = db.shop(KEYED, 4, "Ledger");
      tell(first, "hold 2", "begin 1 7");
      first.send("place 2 7");
      first.await("holding 2");
      first.send("commit");
      first.await("committed 1");

      // Its one worker tries the older row of customer 7 before it gets to order 3.
      Child second = db.shop(KEYED, 2, "Ledger");
      tell(second, "place 4 7", "place 3 8");
      db.await("booked WHERE id = 3", 1);
      assertThat(db.booked()).containsExactly(3);

      first.send("release");
      db.awaitEmpty();
      assertThat(db.booked()).containsExactly(2, 3, 1, 4);
    }
  }
}
