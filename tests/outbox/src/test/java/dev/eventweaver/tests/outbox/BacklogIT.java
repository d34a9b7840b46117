package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.OUTBOX;
import static dev.eventweaver.tests.outbox.Db.cli;
import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What an operator does after an outage. */
class BacklogIT {
  private static final String DEAD = OUTBOX + " WHERE due IS NULL";

  /** Adds dead letters of one strand. Their failure is SQL, in which {@code n} is their number. */
  static void bury(Db db, String listener, int count, String failure, long created) {
    String numbers =
        count > 10
            ? "generate_series(1, " + count + ") AS numbers (n)"
            : IntStream.rangeClosed(1, count)
                .mapToObj(n -> "SELECT " + n + " AS n")
                .collect(Collectors.joining(" UNION ALL ", "(", ") numbers"));
    db.run(
        """
        INSERT INTO %s (listener, signature, bean, event, payload, strand, keyed, origin, created, due, attempts, failure)
        SELECT '%s', '(shop.Placed)', 'grump', 'shop.Placed', CONCAT('{"id":', n, ',"customer":1}'), -7, FALSE, 'outbox:', %s, NULL, 11, %s FROM %s ORDER BY n
        """
            .formatted(OUTBOX, listener, created, failure, numbers));
  }

  @Test
  void fiftyThousandDeadLettersAreGroupedRetriedAndDiscarded() {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      db.run("ALTER TABLE noted ADD seq SERIAL");
      Child shop = db.shop("outbox=shop.Grump", 2, "Grump");
      String pid = shop.pid();
      tell(shop, "calm", "place 0 1");
      db.await("noted", 1);
      db.awaitEmpty();
      long now = System.currentTimeMillis();
      long lastWeek = now - Duration.ofDays(7).toMillis();
      bury(
          db,
          "shop.Gone#on",
          50_000,
          "CONCAT('java.io.IOException: no mail for user', n, '@example.org; try 4', n)",
          lastWeek);
      bury(db, "shop.Gone#on", 5, "'java.io.IOException: port 25 is closed'", now);
      bury(db, "shop.Gone#on", 26, "CONCAT('java.lang.Error: unknown ', CHR(96 + n))", now);
      bury(db, "shop.Grump#on", 600, "'java.io.IOException: no mail today'", lastWeek);
      db.run(
          "UPDATE "
              + OUTBOX
              + " SET due = 0, strand = 8, failure = NULL WHERE id = (SELECT MIN(id) FROM "
              + OUTBOX
              + ")");

      assertThat(cli("outbox", pid, "list", "--summary").quiet().out())
          .satisfiesExactly(
              line -> assertThat(line).startsWith("LISTENER"),
              line ->
                  assertThat(line)
                      .matches(
                          "shop.Gone#on +49999 +0 +168 h +\\d+ +java.io.IOException: no mail for \\*; try \\*"),
              line -> assertThat(line).matches("shop.Grump#on +600 +0 .* no mail today"),
              line -> assertThat(line).matches("shop.Gone#on +26 +0 .* java.lang.Error: \\*"),
              line -> assertThat(line).matches("shop.Gone#on +5 +0 .* port 25 is closed"),
              line -> assertThat(line).matches("shop.Gone#on +0 +1 .* -"),
              line -> assertThat(line).startsWith("1 waiting and 50630 dead"));
      assertThat(
              cli("outbox", pid, "--listener", "shop.Grump", "--limit", "1", "--json")
                  .quiet()
                  .stdout())
          .contains("\"waiting\":0,\"dead\":600")
          .doesNotContain("Gone");
      assertThat(cli("outbox", pid, "retry", "--listener", "Grump' OR 1=1 --").succeeded().stderr())
          .contains("No row is for a listener that matches", "shop.Grump#on");

      Result retried = cli("outbox", pid, "retry", "--listener", "*Grump#*", "--json").succeeded();
      assertThat(retried.stdout()).isEqualTo("{\"retried\":600}");
      assertThat(retried.stderr()).contains("500 of 600 retried");

      Result unasked =
          cli("outbox", pid, "discard", "--older-than", "3d", "--listener", "shop.Gone");
      assertThat(unasked.exit()).isOne();
      assertThat(unasked.stderr())
          .contains("49999 dead letters", "--yes", "1 row that matches is not dead");
      assertThat(discardOnATerminal(pid, "").stdout())
          .contains("Discard 49999 dead letters", "Nothing was discarded");
      assertThat(db.count(DEAD)).isEqualTo(50_030);
      assertThat(discardOnATerminal(pid, "y").succeeded().stdout())
          .contains("500 of 49999 discarded", "49999 rows discarded.");

      db.await(OUTBOX, 32);
      assertThat(db.count(DEAD)).isEqualTo(31);
      assertThat(db.numbers("SELECT id FROM noted ORDER BY seq"))
          .isEqualTo(IntStream.rangeClosed(0, 600).boxed().toList());
    }
  }

  private static Result discardOnATerminal(String pid, String answer) {
    String command =
        "'%s' -jar '%s' outbox %s discard --older-than 3d --listener shop.Gone"
            .formatted(Jdk.current().tool("java"), Project.AGENT, pid);
    try (Child terminal = Child.start(new ProcessBuilder("script", "-qec", command, "/dev/null"))) {
      terminal.await("left alone");
      terminal.send(answer);
      terminal.await(" discarded");
      return terminal.finish();
    }
  }

  @Test
  void filtersThatCouldBeMisreadAreRefused() {
    assertThat(cli("outbox", "1", "discard", "7", "--listener", "*").stderr())
        .contains("either ids or the filters");
    assertThat(cli("outbox", "1", "discard", "--older-than", "9999999d").stderr())
        .contains("too long");
  }
}
