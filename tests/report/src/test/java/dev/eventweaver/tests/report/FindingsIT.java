package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import library.Library;
import library.Renewals;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the report concludes from a trace. */
class FindingsIT {
  @TempDir Path folder;

  @Test
  void readsTheSampleOfFormatVersionOne() throws IOException {
    Document report = Document.reportOn(Traces.VERSION_1);

    assertThat(report.number("publications")).isEqualTo(8);
    assertThat(report.number("deliveries")).isEqualTo(14);
    assertThat(report.texts("warnings"))
        .singleElement()
        .asString()
        .contains("7 records were dropped");
    assertThat(report.edges())
        .contains(
            "shop.Checkout#place:42 > shop.OrderPlaced 2",
            "shop.OrderPlaced > shop.Stock#reserve 2",
            "shop.Stock#reserve > shop.StockLow 1",
            "shop.Returned > shop.Refunds#onReturn 0")
        .hasSize(17);
    assertThat(report.node("shop.Stock#reserve").number("total")).isEqualTo(8_000_000);
    assertThat(report.node("shop.Stock#reserve").number("own")).isEqualTo(7_000_000);
    assertThat(report.node("shop.Search#index").number("waited")).isZero();
    assertThat(report.node("shop.Prices#onPrice").number("waited"))
        .as("own time in a cycle")
        .isEqualTo(3_000_000);

    List<Document> waits = report.cases("waits");
    assertThat(report.namesIn("waits"))
        .startsWith("shop.Mailer#onOrder", "shop.Fraud#check", "shop.Ledger#book");
    assertThat(waits).extracting(found -> found.text("rule")).containsOnlyNulls();
    assertThat(waits.get(0).text("advice")).contains("check=on");
    assertThat(waits.get(1).text("advice")).contains("must stay", "reached its publisher once");
    assertThat(waits.get(2).text("advice")).as("defer= can move it").contains("check=on");
    assertThat(report.namesIn("moved")).containsExactly("shop.Audit#record");
    assertThat(report.namesIn("failures")).containsExactly("shop.Fraud#check", "shop.Search#index");
    assertThat(report.namesIn("unheard")).containsExactly("shop.StockLow", "shop.CacheWarmed");
    assertThat(report.namesIn("idle")).containsExactly("shop.Gifts#wrap", "shop.Refunds#onReturn");
    assertThat(report.namesIn("skipped")).containsExactly("shop.Ledger#book");
    assertThat(report.cases("cycles"))
        .singleElement()
        .extracting(found -> found.text("text"))
        .asString()
        .contains("shop.Prices#onPrice", "shop.Offers#onOffer");
    assertThat(report.list("slowest").get(0).list("steps")).hasSize(9);
    assertThat(report.list("failed"))
        .extracting(tree -> tree.number("focus"))
        .containsExactly(11L, 25L);
  }

  @Test
  void suggestedRulesMoveExactlyTheirListenersInTheNextRun() throws IOException {
    Jvm.onCurrentJdk()
        .in(folder)
        .agent("trace=first.jsonl,check=on")
        .run(Library.class)
        .succeeded();
    Document report = Document.reportOn(folder.resolve("first.jsonl"));

    assertThat(report.texts("warnings")).isEmpty();
    assertThat(report.namesIn("unheard")).containsExactly("library.Library$Reminded");
    assertThat(report.namesIn("idle")).containsExactly("library.Library$Desk#charge");
    assertThat(report.node("library.Library$Desk#check").text("advice")).contains("must stay");
    assertThat(report.edges())
        .anyMatch(edge -> edge.matches("library.Library#main:\\d+ > library.Library.Borrowed 3"))
        .anyMatch(
            edge -> edge.startsWith("library.Library$Desk#remind > library.Library$Reminded"));

    List<String> rules =
        report.cases("waits").stream()
            .map(found -> found.text("rule"))
            .filter(Objects::nonNull)
            .toList();
    assertThat(rules).as("quoted for a shell").contains("defer='library.Library$Desk#remind'");
    Jvm.onCurrentJdk()
        .in(folder)
        .agent(String.join(",", rules) + ",trace=second.jsonl")
        .run(Library.class)
        .quiet();

    assertThat(Trace.read(folder.resolve("second.jsonl")).ofType("delivery"))
        .filteredOn(delivery -> "defer".equals(delivery.get("mode")))
        .extracting(delivery -> delivery.get("listener"))
        .containsOnly("library.Library$Desk#remind", "count, then \"file\"");
  }

  @Test
  void joinsARunsRotatedPartsAndNamesItsCycle() throws IOException {
    Jvm.onCurrentJdk()
        .in(folder)
        .agent("trace=run.jsonl,trace-size=64kb,trace-files=100")
        .run(Renewals.class)
        .succeeded();
    Document report = Document.reportOn(folder.resolve("run.jsonl"));

    assertThat(report.texts("files")).hasSizeGreaterThan(10);
    assertThat(report.texts("warnings")).isEmpty();
    assertThat(report.edges())
        .contains(
            "library.Renewals$Renewed > library.Renewals#renew 3000",
            "library.Renewals#renew > library.Renewals$Renewed 2970");
    assertThat(report.cases("cycles"))
        .singleElement()
        .extracting(found -> found.text("advice"))
        .asString()
        .contains("64 publications deep");
    assertThat(report.list("slowest").get(0).list("steps")).hasSize(200);
  }

  @Test
  void reportsOnOnlyTheFixedFieldsAndInventsNoCycle() throws IOException {
    Path trace =
        Files.writeString(
            folder.resolve("minimal.jsonl"),
            """
            {"type":"publish","id":1,"event":"a.Asked","thread":"main"}
            {"type":"delivery","id":2,"parent":1,"event":"a.Asked","listener":"a.Both#on","thread":"main","outcome":"ok"}
            {"type":"publish","id":3,"parent":2,"event":"a.Told","thread":"main"}
            {"type":"delivery","id":4,"parent":3,"event":"a.Told","listener":"a.Both#on","thread":"main","outcome":"ok"}
            {"type":"delivery","id":5,"parent":1,"event":"a.Asked","listener":"a.Bad#on","thread":"main","outcome":"failed"}
            """);
    Document report = Document.reportOn(trace);

    assertThat(report.texts("warnings")).isEmpty();
    assertThat(report.edges())
        .containsExactly(
            "a.Asked > a.Both#on 1",
            "a.Both#on > a.Told 1",
            "a.Told > a.Both#on 1",
            "a.Asked > a.Bad#on 1");
    assertThat(report.list("findings"))
        .extracting(finding -> finding.text("kind"))
        .containsExactly("failures");
  }
}
