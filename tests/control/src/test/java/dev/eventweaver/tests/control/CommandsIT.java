package dev.eventweaver.tests.control;

import static dev.eventweaver.tests.control.Operator.assertFails;
import static dev.eventweaver.tests.control.Operator.row;
import static dev.eventweaver.tests.control.Operator.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import fixture.Shop;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each command, on a JVM that was started with the agent and allows nothing to be attached. */
class CommandsIT {
  private static final String UNSAFE = "(?s).*[\\p{Cc}&&[^\\n]].*";

  private final Child shop =
      Jvm.onCurrentJdk().agent("").flags("-XX:+DisableAttachMechanism").start(Shop.class);
  private final Operator operator = new Operator(shop);
  @TempDir Path directory;

  @AfterEach
  void endShop() {
    assertThat(shop.finish().succeeded().errors("fault")).isEmpty();
  }

  @Test
  void listenersAndModeShowWhereEachListenerRunsAndWhy() throws Exception {
    shop.await("ready");
    Result listed = operator.run("listeners").quiet();
    assertThat(listed.out().get(0)).matches("EVENT +LISTENER +ORDER +MODE +RULE +OWNER +CONDITION");
    assertThat(listed.out())
        .hasSize(9)
        .anyMatch(
            line ->
                line.matches("fixture.Shop.Placed +\\S+#onBig +last +sync +- +core +#root.*> 100"));
    assertThat(listed.stdout()).contains("odd\\u001b[2J\\nnamé").doesNotMatch(UNSAFE);

    assertThat(operator.run("mode", "ASYNC", "*Placed").quiet().out())
        .anyMatch(line -> line.matches("changed .*#onOrder on fixture.Shop.Placed: sync -> async"))
        .anyMatch(line -> line.matches("changed .*#onSale on fixture.Shop.Placed: sync -> async"))
        .anyMatch(line -> line.matches("refused .*#onCommit .*it is transactional.*"))
        .hasSize(4);
    // The rule moves the listener of a supertype for that one event.
    assertThat(rows(operator.run("listeners", "*#onSale", "--json"), "listeners"))
        .extracting(row -> row.get("event") + " " + row.get("mode"))
        .containsExactly("fixture.Shop$Placed async", "fixture.Shop$Sale sync");
    shop.send("order");
    assertThat(shop.await("mail 1")).contains("eventweaver-worker");

    assertFails(
        operator.run("mode", "async", "Mailer"), 1, "No known listener", "The rule is kept");
    Result reset = operator.run("mode", "reset", "*", "--json").quiet();
    assertThat(rows(reset, "changed")).hasSize(3).allMatch(row -> row.get("mode").equals("sync"));
    assertThat(JSON.std.mapFrom(reset.stdout()))
        .containsEntry("removedRules", List.of("async=*Placed", "async=Mailer"))
        .containsEntry("rules", List.of());
    assertThat(reset.stdout()).matches("[ -~]*");
    assertThat(row(rows(reset, "unchanged"), "event", "fixture.Shop$Odd"))
        .containsEntry("listener", "odd\033[2J\nnamé\u009b\177");
    shop.send("order");
    assertThat(shop.await("mail 2")).endsWith("on main");
  }

  @Test
  void whyExplainsMissesWithoutInitialisingAnything() throws Exception {
    shop.await("ready");
    List<Map<String, Object>> placed =
        rows(operator.run("why", "Placed", "--json").quiet(), "listeners");
    assertThat(row(placed, "listener", "fixture.Shop$Mailer#onOrder"))
        .containsEntry("hears", "yes");
    assertThat(row(placed, "listener", "fixture.Shop$Books#onBig").get("reason").toString())
        .contains("condition");
    assertThat(row(placed, "listener", "fixture.Shop$Books#onCommit").get("reason").toString())
        .contains("no transaction");
    assertThat(operator.run("why", "fixture.Shop$Box").quiet().stdout())
        .contains("#onText", "erased");
    assertThat(operator.run("why", "Shop.Lazy").quiet().stdout()).contains("No listener");
    assertFails(
        operator.run("why", "Odd"), 1, "fixture.Shop$Odd, fixture.Shop$Twin$Odd", "full name");
    assertFails(operator.run("why", "Plcaed"), 1, "is loaded", "nearest", "fixture.Shop$Placed");
    assertThat(shop.finish().out()).doesNotContain("initialised");
  }

  @Test
  void tailFiltersCountsAndKeepsTheApplicationsTextInert() throws Exception {
    try (Child slow = operator.start("tail", "--min", "30ms", "-n", "2");
        Child never = operator.start("tail", "--min", "10m");
        Child records = operator.start("tail", "*Refund", "--json", "-n", "1");
        Child odd = operator.start("tail", "*Odd")) {
      List.of(slow, never, records, odd).forEach(tail -> tail.awaitError("Waiting"));
      List.of("order", "order", "tick", "refund", "order").forEach(operator::tell);
      assertThat(slow.finish().succeeded().out())
          .filteredOn(line -> line.startsWith("fixture.Shop$"))
          .hasSize(2)
          .allMatch(line -> line.contains("Placed") && line.contains("at fixture.Shop#obey"));

      Trace trace =
          Trace.read(
              Files.write(directory.resolve("tail.jsonl"), records.finish().succeeded().out()));
      assertThat(trace.entries()).hasSize(3);
      assertThat(trace.parentOf(trace.deliveries("#onSale").get(0)))
          .isEqualTo(trace.publications("Refund").get(0));

      // What came just before the exit is still shown.
      shop.send("odd");
      shop.finish();
      Result last = odd.finish().succeeded();
      assertThat(last.out()).hasSize(2);
      assertThat(last.stdout()).contains("FAILED", "bad\\u001b[31m\\nnews").doesNotMatch(UNSAFE);
      assertThat(last.stderr()).contains("exited");
      assertThat(never.finish().succeeded().out()).isEmpty();
    }
  }

  @Test
  void measuringStopsWhenTheLastClientIsKilled() {
    try (Child top = operator.start("top", "-i", "50ms", "-n", "100000");
        Child tail = operator.start("tail")) {
      top.awaitError("Measuring");
      tail.awaitError("Waiting");
      operator.tell("odd");
      assertThat(top.await("odd\\u001b")).matches(".* sync +1 +1 +0 .*");
      top.close();
      shop.send("probe");
      shop.await("intercepted true");
    }
    operator.tell("await idle");
  }

  @Test
  void topRefreshesOnATerminal() {
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/script")) && Files.exists(Path.of("/proc")));
    String top =
        "'%s' -jar '%s' top %s -i 50ms"
            .formatted(Jdk.current().tool("java"), Project.AGENT, shop.pid());
    try (Child terminal =
        Child.start(new ProcessBuilder("script", "-qc", "exec " + top, "/dev/null"))) {
      terminal.await("\033[H\033[J");
      operator.tell("order");
      terminal.await("Mailer#onOrder");
      terminal.await("\033[H\033[J");
      shop.finish();
      assertThat(terminal.await("The JVM exited")).isNotNull();
    }
  }

  @Test
  void attachTurnsSinksOnAndOffWithPathsFromTheOperatorsDirectory() throws Exception {
    Files.writeString(
        directory.resolve("agent.conf"), "trace=a, b.jsonl\ndrain=5s\ntrace-size=1gb\n");
    assertThat(
            Jvm.onCurrentJdk()
                .in(directory)
                .cli("attach", shop.pid(), "config=agent.conf")
                .quiet()
                .stdout())
        .contains("already at work");
    operator.tell("order");
    operator.run("attach", "trace=off").quiet();
    operator.tell("order");
    assertThat(Trace.read(directory.resolve("a, b.jsonl")).publications("Placed")).hasSize(1);

    Path unwritable = directory.resolve("agent.conf/t.jsonl");
    assertFails(operator.run("attach", "trace=" + unwritable), 1, unwritable.toString());
    assertFails(operator.run("attach", "trace=" + unwritable), 1, unwritable.toString());
  }

  @Test
  void loadAddsListenersAndReplacesThem() throws Exception {
    shop.await("ready");
    assertFails(
        operator.run("load", directory.resolve("none.jar").toString()),
        1,
        "Cannot read",
        "none.jar");
    buildJar("first");
    assertThat(
            Jvm.onCurrentJdk().in(directory).cli("load", shop.pid(), "audit.jar").quiet().stdout())
        .contains("Loaded", "Audit");
    operator.tell("refund");
    Path jar = buildJar("second");
    assertThat(operator.run("load", jar.toString()).quiet().stdout()).contains("Replaced");
    operator.tell("refund");
    operator.run("detach").quiet();
    operator.tell("refund");
    assertThat(shop.finish().out())
        .filteredOn(line -> line.startsWith("audit"))
        .containsExactly("audit first", "audit second");
  }

  private Path buildJar(String word) throws Exception {
    Path source =
        Files.writeString(
            directory.resolve("Audit.java"),
            """
            public class Audit {
              @dev.eventweaver.EventListener
              void on(fixture.Shop.Refund refund) { System.out.println("audit %s"); }
            }
            """
                .formatted(word));
    Path jar = directory.resolve("audit.jar");
    tool(
        "javac",
        "-proc:none",
        "-cp",
        Project.CORE + File.pathSeparator + Project.locationOf(Shop.class),
        source.toString());
    tool("jar", "cf", jar.toString(), "-C", directory.toString(), "Audit.class");
    return jar;
  }

  static void tool(String name, String... arguments) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
