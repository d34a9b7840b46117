package dev.eventweaver.tests.endpoints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Has the meters come from the start, by reloading and by a late attach, and go again. */
record MetricSteps(RunningStore store, Path directory) {
  private static final String LIMITS = "queue=2\nretries=1\nbackoff=10ms\n";
  private static final String RULES = "outbox=*#refund\noutbox=*#ship\nasync=*#label\n";
  static final String OPTIONS = LIMITS + "metrics=on\n";

  private static final Duration PATIENCE = Duration.ofMinutes(2);

  void run() throws Exception {
    Scrape first = scrape();
    assertThat(
            first.value("delivery_duration_seconds_count", "#mail", "Billed", "\"sync\"", "\"ok\""))
        .isEqualTo(3);
    assertThat(first.value("delivery_duration_seconds_sum", "#mail")).isGreaterThanOrEqualTo(0.15);
    assertThat(first.value("delivery_duration_seconds_bucket", "#mail", "le=\"0.025\"")).isZero();
    assertThat(first.value("publication_duration_seconds_count", "Placed")).isEqualTo(3);
    assertThat(first.value("delivery_failures_total", "#refund", "java.lang.IllegalStateException"))
        .isOne();

    store.reload(LIMITS + RULES);
    assertThat(scrape().samples()).isEmpty();
    store.reload(OPTIONS + RULES);
    Scrape troubled = causeTrouble();
    store.tell("take pool");
    assertThat(scrape().value("outbox_dead", "#refund")).isOne();
    store.tell("return pool");
    Scrape mended = mendTrouble();

    detach();
    store.run("attach", "metrics=on").quiet();
    store.tell("publish");
    assertThat(scrape().value("delivery_duration_seconds_count", "#count")).isOne();
    detach();

    new AlertRules(directory).assertFireOn(troubled, mended);
  }

  private Scrape causeTrouble() throws Exception {
    for (String path : List.of("/refunds", "/refunds/unstorable", "/parcels", "/parcels")) {
      store.request("POST " + path);
    }
    Scrape scrape =
        await(
            now ->
                now.value("outbox_dead", "#refund") == 1
                    && now.value("outbox_backlog", "#ship") == 2
                    && now.value("outbox_age_seconds", "#ship") > 0
                    && now.value("queue_depth", "#label") == 2
                    && now.value("outbox_refusals_total", "#refund", "\"event\"") == 1);
    assertThat(scrape.value("outbox_retries_total", "#refund")).isOne();
    assertThat(scrape.value("queue_capacity", "#label")).isEqualTo(2);
    return scrape;
  }

  private Scrape mendTrouble() throws Exception {
    store.tell("open gate");
    store.run("outbox", "discard", "--listener", "*#refund", "--yes").succeeded();
    return await(
        now ->
            now.value("outbox_dead", "#refund") == 0
                && now.value("outbox_age_seconds", "#ship") == 0
                && now.value("queue_depth", "#label") == 0);
  }

  private void detach() throws Exception {
    store.run("detach").succeeded();
    assertThat(scrape().samples()).isEmpty();
    // The first collection hands the jar files to their cleaner.
    jcmd("GC.run");
    assertThat(jcmd("GC.class_histogram"))
        .contains("java.lang.String")
        .doesNotContain("dev.eventweaver.agent");
  }

  private String jcmd(String command) {
    return Child.start(
            new ProcessBuilder(Jdk.current().tool("jcmd").toString(), store.process.pid(), command))
        .finish()
        .succeeded()
        .stdout();
  }

  private Scrape scrape() throws Exception {
    String text = store.request("GET /actuator/prometheus").body();
    assertThat(text).contains("jvm_memory_used_bytes");
    return Scrape.of(text);
  }

  /** A gauge announces nothing, so this asks until the answer is right. */
  private Scrape await(Predicate<Scrape> expected) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    Scrape scrape = scrape();
    for (; !expected.test(scrape); scrape = scrape()) {
      assertThat(System.nanoTime() - deadline).as("%s", scrape).isNegative();
      LockSupport.parkNanos(200_000_000);
    }
    return scrape;
  }
}
