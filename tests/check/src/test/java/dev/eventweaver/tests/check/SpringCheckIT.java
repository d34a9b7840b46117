package dev.eventweaver.tests.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A running Boot application with Hibernate and H2, checked by the command. */
class SpringCheckIT {
  private static final List<String> EXPECTED =
      """
      slow safe
      jdbcWrite unsafe transaction
      jdbcWriteByQuery unsafe transaction
      jdbcLock unsafe transaction
      jdbcRead safe
      ownTransaction safe
      writeWithoutTransaction safe
      jpaSave unsafe transaction
      jpaForcedVersion unsafe transaction
      committedEntity safe
      committedLazyPart unsafe entity
      isReadBack unsafe read-back
      seed unseen
      jpaChange unsafe transaction
      jpaChangeThenQuery unsafe transaction
      jpaChangeLazyCollection unsafe transaction
      jpaRead safe
      registers unsafe transaction
      publishesToTransactional unsafe transaction
      mandatory unsafe transaction
      dooms unsafe transaction
      unknownResource unseen
      afterCommit safe
      beforeCommit unsafe transaction
      tenant unsafe thread-local
      carriedContext safe
      request unsafe request
      scopedBean unsafe request
      requestInEvent unsafe request
      entity unsafe entity
      proxy unsafe entity
      lazyCollection unsafe entity
      detached safe
      serviceAsSource safe
      readsDraft safe
      changesDraft unsafe mutation
      veto unsafe failure
      never unseen
      passedOver unseen
      async safe
      publishesToDeferred safe
      quiet safe
      """
          .lines()
          .toList();

  @ParameterizedTest
  @EnumSource(Boot.class)
  void tellsEachHazardFromItsLookAlikeAndChangesNothing(Boot boot) throws IOException {
    try (Child shop =
        boot.jvmWithJpa().agent("defer=checked.Listeners#quiet").start("checked.Shop")) {
      URI order = URI.create("http://127.0.0.1:" + shop.await("port=").substring(5) + "/order");
      String unchecked = get(order);
      assertThat(unchecked).contains("[loaded, false, false]", "[approved, true]", "[vetoed]");

      Result output;
      try (Child check = Verdicts.startCheck(shop, "--json")) {
        for (int i = 0; i < 3; i++) {
          assertThat(get(order)).isEqualTo(unchecked);
        }
        output = check.terminate();
      }
      Verdicts verdicts = Verdicts.of(output);
      assertThat(verdicts.summary())
          .as(output.stdout())
          .containsExactlyInAnyOrderElementsOf(EXPECTED);
      assertThat(output.stdout()).doesNotContain("hunter2", "acme");
      assertThat(verdicts.get("slow", "deliveries")).isEqualTo("3");
      assertThat(verdicts.get("jdbcWrite", "hazards"))
          .contains("count=3", "update stock")
          .containsPattern("place=checked.Listeners#jdbcWrite:\\d+");
      assertThat(verdicts.get("jpaChange", "hazards")).contains("checked.Customer#name");
      assertThat(verdicts.get("unknownResource", "unknown")).contains("cannot see into");
      assertThat(verdicts.get("async", "moved")).contains("@Async");
      assertThat(verdicts.get("quiet", "moved")).isEqualTo("defer=checked.Listeners#quiet");
      assertThat(verdicts.get("afterCommit", "pinned")).isEqualTo("null");
      assertThat(verdicts.get("beforeCommit", "pinned")).isNotEqualTo("null");
      assertThat(verdicts.rules())
          .contains(
              "carry=checked.Shop#TENANT",
              "defer=checked.Listeners#slow",
              "defer=checked.Listeners#tenant")
          .contains(
              "defer=checked.Listeners#committedEntity",
              "outbox=checked.Listeners#committedLazyPart")
          .doesNotContain(
              "defer=checked.Listeners#jdbcWrite", "defer=checked.Listeners#committedLazyPart");
      assertThat(verdicts.get("slow", "alternative")).isEqualTo("[outbox=checked.Listeners#slow]");
      assertThat(verdicts.get("slow", "storable")).isEqualTo("true");
      assertThat(verdicts.get("slow", "endpoints")).contains("endpoint=GET /order", "savedEach=");
      assertThat(verdicts.get("requestInEvent", "unstorable")).contains("attributes");
      assertThat(verdicts.get("isReadBack", "hazards"))
          .contains("table=customer", "gap=", "place=checked.");
      assertThat(verdicts.get("ownTransaction", "caveats")).contains("writes the table audit");
      assertThat(verdicts.get("seed", "pinned")).contains("lifecycle");

      assertThat(get(order)).isEqualTo(unchecked);
      assertThat(Jvm.onCurrentJdk().cli("mode", shop.pid(), "defer", "*#committedLazyPart").exit())
          .isEqualTo(1);
      Jvm.onCurrentJdk().cli("mode", shop.pid(), "outbox", "*#committedLazyPart").succeeded();
      assertThat(shop.finish().succeeded().errors("fault")).isEmpty();
    }
  }

  @Test
  void marksATransactionThatOnlyATestBegan(@TempDir Path folder) {
    Path trace = folder.resolve("trace.jsonl");
    Boot.V2_7
        .jvm()
        .classPath(Project.locationOf(org.springframework.test.context.TestContextManager.class))
        .agent("check=on,trace=" + trace)
        .start("tested.InTest")
        .finish()
        .succeeded();
    Verdicts verdicts = Verdicts.of(trace);
    assertThat(verdicts.get("bare", "hazards"))
        .contains("insert audit (only a test began that transaction)");
    assertThat(verdicts.get("inService", "hazards"))
        .contains("insert audit")
        .doesNotContain("a test");
  }

  private static String get(URI uri) throws IOException {
    try (InputStream in = uri.toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
