package dev.eventweaver.tests.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a check makes of each driver's SQL. It is here because the database servers are. */
class CheckedSqlIT {
  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB", "MYSQL"})
  void onlyAPlainReadIsHarmless(Vendor vendor, @TempDir Path folder) {
    Path trace = folder.resolve("trace.jsonl");
    try (Db db = new Db(vendor)) {
      Db.withDrivers(Jvm.onCurrentJdk().agent("check=on,trace=" + trace))
          .classPath(
              Project.locationOf(org.apache.ibatis.session.SqlSession.class),
              Project.locationOf(org.jooq.Field.class),
              Project.locationOf(io.r2dbc.spi.Row.class),
              Project.locationOf(org.reactivestreams.Publisher.class))
          .run(queries.Queries.class, db.url)
          .succeeded();
    }
    List<Trace.Entry> checks = Trace.read(trace).ofType("check");
    assertThat(
            checks.stream()
                .map(
                    check ->
                        check.get("listener").replaceAll(".*#", "") + " " + check.get("verdict")))
        .as(checks.toString())
        .containsExactlyInAnyOrder(
            "myBatisRead safe",
            "myBatisWrite unsafe",
            "jooqRead safe",
            "jooqLock unsafe",
            "jooqFunction unseen",
            "sessionValue unsafe",
            "ownConnection safe",
            vendor == Vendor.POSTGRESQL ? "copies unsafe" : "copies unseen",
            "unwraps unseen",
            "commits unsafe",
            "readsInSession unseen",
            "writesAfterBegin unsafe");
  }
}
