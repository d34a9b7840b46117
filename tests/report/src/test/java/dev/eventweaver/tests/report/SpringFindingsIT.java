package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;

import bookshop.Bookshop;
import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the report concludes from one run of a Spring application under the agent. */
class SpringFindingsIT {
  private static final String TILL = "bookshop.Bookshop$Till#";

  @TempDir static Path folder;
  private static Document report;

  @BeforeAll
  static void run() throws IOException {
    shop("trace=first.jsonl,check=on,defer=*Till#wrap,hide=*Auditor#*");
    report = Document.reportOn(folder.resolve("first.jsonl"));
  }

  private static Result shop(String options) {
    return Boot.V2_7.jvm().in(folder).agent(options).run(Bookshop.class).succeeded();
  }

  @Test
  void advisesRulesOnTheChecksEvidenceAndTheyWorkInTheNextRun() {
    assertThat(report.node(TILL + "reserve").text("verdict")).isEqualTo("unsafe");
    assertThat(report.node(TILL + "reserve").text("advice")).contains("must stay", "transaction");
    assertThat(report.node(TILL + "thank").text("evidence")).contains("no hazard in 3 deliveries");
    String rules =
        report.node(TILL + "thank").text("rule") + "," + report.node(TILL + "book").text("rule");
    assertThat(rules).contains("carry=bookshop.Bookshop#BRANCH");

    assertThat(shop(rules + ",trace=second.jsonl").out())
        .filteredOn(line -> line.startsWith("booked"))
        .containsExactly("booked in Leeds", "booked in Leeds");
    assertThat(Trace.read(folder.resolve("second.jsonl")).ofType("delivery"))
        .filteredOn(delivery -> "defer".equals(delivery.get("mode")))
        .extracting(delivery -> delivery.get("listener"))
        .containsOnly(TILL + "thank", TILL + "book");
  }

  @Test
  void advisesNoRuleForTheStartsOwnWork() {
    assertThat(report.node(TILL + "loadPrices").text("rule")).isNull();
    assertThat(report.node(TILL + "loadPrices").text("advice")).contains("start");
  }

  @Test
  void showsWhereAListenerIsStuck() {
    assertThat(report.cases("running"))
        .singleElement()
        .extracting(found -> found.text("text"))
        .asString()
        .contains("when the trace ended", "at " + TILL + "poll:");
    assertThat(report.namesIn("idle")).isEmpty();
  }

  @Test
  void givesAHiddenListenersTimeToItsEvent() {
    assertThat(report.namesIn("unheard")).isEmpty();
    assertThat(report.node("bookshop.Bookshop$Audited").number("waited"))
        .isGreaterThanOrEqualTo(20_000_000);
  }

  @Test
  void countsOverloadsApart() {
    assertThat(report.node(TILL + "count(bookshop.Bookshop$Sold)").number("count")).isEqualTo(3);
    assertThat(report.node(TILL + "count(bookshop.Bookshop$Returned)").number("count"))
        .isEqualTo(2);
  }

  @Test
  void showsWhatWaitedForACommitAndWhatARollbackDropped() {
    Document wrap = report.node(TILL + "wrap");

    assertThat(wrap.object("ways").number("defer")).isEqualTo(2);
    assertThat(wrap.object("held").number("max")).isPositive();
    assertThat(report.list("slowest"))
        .flatExtracting(tree -> tree.list("steps"))
        .filteredOn(step -> step.text("dropped") != null)
        .singleElement()
        .matches(step -> step.number("held") > 0 && step.text("queued") == null);
    assertThat(report.cases("skipped"))
        .extracting(found -> found.text("text"))
        .containsExactly("Skipped once because the transaction rolled back.");
  }

  @Test
  void explainsTheChildContextsRefresh() {
    assertThat(report.cases("repeated"))
        .singleElement()
        .extracting(found -> found.text("text"))
        .asString()
        .contains("ContextRefreshedEvent from its own context, shop, and from management");
  }
}
