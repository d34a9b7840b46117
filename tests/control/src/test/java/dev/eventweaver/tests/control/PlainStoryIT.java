package dev.eventweaver.tests.control;

import static dev.eventweaver.tests.control.Operator.assertFails;
import static dev.eventweaver.tests.control.Operator.number;
import static dev.eventweaver.tests.control.Operator.row;
import static dev.eventweaver.tests.control.Operator.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import fixture.Shop;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An operator finds the slow listener of a running plain program, moves it, and leaves. */
class PlainStoryIT {
  private static final String MAILER = "fixture.Shop$Mailer#onOrder";

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void attachFindMoveDetach(Jdk jdk) throws Exception {
    // The two ends must meet though their temp directories differ.
    try (Child shop =
        Jvm.on(jdk).flags("-Djava.io.tmpdir=/var/tmp", "-XX:-UsePerfData").start(Shop.class)) {
      Operator operator = new Operator(jdk, shop);
      shop.await("ready");
      assertThat(inPs(jdk, shop))
          .containsEntry("agent", false)
          .containsEntry("name", "fixture.Shop");
      assertFails(operator.run("listeners"), 1, "No agent listens", "Run attach " + shop.pid());

      assertThat(operator.run("attach").quiet().stdout())
          .contains("Attached to JVM " + shop.pid(), "7 listeners in core")
          .contains("No instance was found", "static field", "fixture.Shop$Local");
      assertThat(inPs(jdk, shop)).containsEntry("agent", true);

      assertThat(operator.run("why", "Refund").succeeded().stderr())
          .contains("no instance", "fixture.Shop$Local");

      try (Child top = operator.start("top", "--json", "--interval", "2m")) {
        top.awaitError("Measuring");
        operator.tell("order");
        operator.tell("order");

        assertThat(operator.run("mode", "async", "*Mailer#*").quiet().out())
            .containsExactly("changed    " + MAILER + " on fixture.Shop$Placed: sync -> async");
        operator.tell("hold");
        operator.tell("order");
        operator.tell("order");
        assertThat(
                row(
                    rows(operator.run("top", "--json", "-i", "10ms"), "listeners"),
                    "listener",
                    MAILER))
            .containsEntry("queue", 2)
            .containsEntry("calls", 0);
        assertThat(
                row(
                    rows(operator.run("listeners", "--json").quiet(), "listeners"),
                    "listener",
                    MAILER))
            .containsEntry("event", "fixture.Shop$Placed")
            .containsEntry("order", 1)
            .containsEntry("mode", "async")
            .containsEntry("rule", "async=*Mailer#*")
            .containsEntry("owner", "core");

        try (Child detach = operator.start("detach")) {
          // It waits for the queue, and nothing may be changed meanwhile.
          while (!Wire.ask(shop, "{'command':'listeners'}").endsWith("\"rules\":[]}")) {
            Thread.onSpinWait();
          }
          assertThat(Wire.ask(shop, "{'command':'mode','mode':'async','pattern':'*'}"))
              .contains("being detached");
          shop.send("release");
          assertThat(detach.finish().quiet().stdout()).contains("Detached");
        }
        assertThat(shop.await("mail 3")).contains("eventweaver-worker");
        assertThat(shop.await("mail 4")).contains("eventweaver-worker");

        // The detach ends top, which still shows what it had.
        List<Map<String, Object>> table = rows(top.finish().succeeded(), "listeners");
        Map<String, Object> slowest = table.get(0);
        assertThat(slowest)
            .containsEntry("listener", MAILER)
            .containsEntry("calls", 4)
            .containsEntry("failures", 0);
        assertThat(number(slowest, "p50")).isBetween(30_000_000L, number(slowest, "p99"));
        assertThat(number(slowest, "p99")).isLessThanOrEqualTo(number(slowest, "max"));
        assertThat(number(slowest, "waited"))
            .isBetween(60_000_000L, number(slowest, "total") - 60_000_000);
        assertThat(row(table, "listener", "fixture.Shop$Books#onBig")).containsEntry("skipped", 4);
      }
      assertThat(Wire.socket(Path.of("/tmp"), shop)).doesNotExist();
      operator.tell("order");
      shop.send("parameter");
      assertThat(shop.await("named")).as("after weaving and restoring").isEqualTo("named order");

      operator.run("attach").quiet();
      shop.send("order");
      assertThat(shop.await("mail 6")).endsWith("on main");
      Result end = shop.finish().succeeded();
      assertThat(end.out()).noneMatch(line -> line.startsWith("mail 5"));
      assertThat(end.errors("eventweaver - ")).isEmpty();
      assertThat(Wire.socket(Path.of("/tmp"), shop)).doesNotExist();
    }
  }

  private static Map<String, Object> inPs(Jdk jdk, Child child) throws Exception {
    return row(rows(Jvm.on(jdk).cli("ps", "--json").succeeded(), "jvms"), "pid", child.pid());
  }
}
