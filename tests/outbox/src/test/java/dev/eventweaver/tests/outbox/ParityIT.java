package dev.eventweaver.tests.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A rule changes when and where a listener runs, and nothing else. */
class ParityIT {
  private record Run(List<String> effects, Result result) {}

  @Test
  void ordinaryListenersDoTheSameUnderOrdinarySetUps() {
    List<String> asWritten = run(null).effects;
    Run deferred = run("defer=parity.*");
    Run stored = run("outbox=parity.*");

    assertThat(asWritten)
        .hasSize(110)
        .doesNotContain("= null")
        .contains("south: schemas writing", "= replica reading to [ann@example.com]");
    assertThat(deferred.effects).containsExactlyInAnyOrderElementsOf(asWritten);
    assertThat(stored.effects).containsExactlyInAnyOrderElementsOf(asWritten);
    assertThat(deferred.result.errors("eventweaver")).isEmpty();
    // Only the tenant that has a pool of its own is refused, once for each listener.
    assertThat(stored.result.errors("eventweaver"))
        .hasSize(4)
        .allMatch(line -> line.contains("leads to another database"));
  }

  private static Run run(String options) {
    try (Db db = new Db(Vendor.POSTGRESQL)) {
      db.run("CREATE TABLE notes (note TEXT); CREATE SCHEMA north; CREATE SCHEMA south");
      Jvm jvm = Db.withDrivers(Boot.V3_5.jvmWithJpa());
      Result result =
          (options == null ? jvm : jvm.agent(options))
              .start("parity.Parity", db.url)
              .finish()
              .succeeded();
      return new Run(
          Stream.concat(
                  result.out().stream().filter(line -> line.startsWith("= ")),
                  db.texts("SELECT note FROM notes").stream())
              .toList(),
          result);
    }
  }
}
