package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.OUTBOX;
import static dev.eventweaver.tests.outbox.Db.cli;
import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.ReleasedAgent;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FormatIT {
  private static final String KEYED = "durable=shop.Placed,key=customer";

  /** The dump has good rows among damaged ones, and rows of another deployment. */
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MYSQL")
  void aTableOfVersion1IsDeliveredAsFarAsItCanBe(Vendor vendor) throws IOException {
    try (Db db = new Db(vendor)) {
      runAll(db, Files.readString(Path.of("src/test/resources/version-1/" + vendor + ".sql")));
      runAll(db, Files.readString(Path.of("src/test/resources/version-1/rows.sql")));

      Child shop = db.shop(KEYED, 4, "Ledger");
      db.await("booked", 3);
      db.await(OUTBOX + " WHERE due IS NULL", 3);
      // Customer 9 has a dead letter in the dump, under the hash that every version must compute.
      tell(shop, "place 10 9");

      assertThat(cli("outbox", shop.pid()).quiet().stdout())
          .contains(
              "JSON is damaged",
              "java.lang.ProcessBuilder, which the listener does not declare",
              "this JVM has no such listener",
              "this JVM has no such class",
              "behind row 8");
      assertThat(shop.finish().succeeded().errors("kept in the table")).hasSize(2);
      assertThat(db.booked()).containsExactlyInAnyOrder(1, 2, 7);

      Child newer = db.shop(KEYED, 4, "Grump");
      db.await(OUTBOX + " WHERE listener = 'shop.Grump#on' AND attempts > 0", 1);
      newer.close();
      assertThat(db.count(OUTBOX)).isEqualTo(6);
    }
  }

  @Test
  void theStatementsThatItPrintsMakeATableThatWorks() {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      db.run("CREATE SCHEMA mail");
      runAll(db, cli("outbox", "--ddl", "postgresql", "--table", "mail.out").quiet().stdout());
      db.run("CREATE ROLE clerk LOGIN");
      db.run("GRANT USAGE ON SCHEMA mail TO clerk");
      db.run("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public, mail TO clerk");
      db.run("GRANT USAGE ON booked_seq_seq TO clerk");
      db.connectShopsAs("clerk");

      Child unprepared = db.launch(KEYED, 2, "Ledger");
      Child prepared = db.shop(KEYED + ",outbox-table=mail.out", 2, "Ledger");
      unprepared.await("open");

      tell(unprepared, "place 1 1");
      assertThat(unprepared.awaitError("is not applied")).contains("outbox --ddl postgresql");
      tell(prepared, "place 2 1");
      prepared.finish().succeeded();
      db.assertAllBookedOnceInOrder();
    }
  }

  @Test
  void theLastReleaseRunsBesideThisOneAndLeavesItItsRows(@TempDir Path directory)
      throws IOException {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      Child old = db.launch(ReleasedAgent.write(directory), KEYED, 4, "Ledger");
      old.await("open");
      db.run("CREATE ROLE porter LOGIN");
      db.run("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO porter");
      db.run("GRANT USAGE ON booked_seq_seq TO porter");
      db.connectShopsAs("porter");
      Child current = db.shop(KEYED, 4, "Ledger");
      tell(old, "load 1 3");
      tell(current, "load 4 3");
      db.awaitAtLeast("booked WHERE customer < 4 AND pid = " + current.pid(), 5);
      db.awaitAtLeast("booked WHERE customer >= 4 AND pid = " + old.pid(), 5);
      old.close();
      tell(current, "quiet");
      db.awaitEmpty();

      assertThat(current.finish().succeeded().stderr()).doesNotContain("not applied", "fault");
      db.assertAllBookedOnceInOrder();
    }
  }

  @Test
  void aNewerFormatIsLeftUntouched() {
    try (Db db = new Db(Vendor.H2)) {
      db.run("CREATE TABLE " + OUTBOX + " (letter VARCHAR)");
      db.run("CREATE TABLE " + OUTBOX + "_format AS SELECT 2 AS version");

      Child shop = db.shop(KEYED, 2, "Ledger");
      tell(shop, "place 1 1");
      assertThat(db.booked()).containsExactly(1);
      assertThat(cli("outbox", shop.pid()).stderr()).contains("has format 2");
      Result result = shop.finish().succeeded();

      assertThat(result.stderr()).contains("has format 2");
      assertThat(db.count(OUTBOX)).isZero();
      assertThat(db.numbers("SELECT version FROM " + OUTBOX + "_format")).containsExactly(2);
    }
  }

  private static void runAll(Db db, String script) {
    for (String statement : script.strip().split(";$|;\n", 0)) {
      db.run(statement);
    }
  }
}
