package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import library.Library;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The gate as a build runs it: from the root of a project with two modules. */
class GateIT {
  private static final String ORDERS = "orders/target/traces";
  private static final String MAIL = "mail room/target/traces";

  @TempDir Path root;

  @BeforeEach
  void writeProject() throws IOException {
    write("orders/src/main/java/shop/Checkout.java", "package shop;");
    write("mail room/src/main/java/shop/Courier.java", "package shop;");
    write(
        "mail room/src/main/java/shop/Points.java",
        "package shop;\n\nclass Points {\n  void revoke(Cancelled event) {}\n}");
    Traces.sampleWith(Traces.FAULTS, write(ORDERS + "/fork-1.jsonl", ""));
    Traces.sampleWith(
        Traces.FAULTS.replace("37", "3").replace("shop.Mailer#onOrder", "shop.Fraud#check"),
        write(MAIL + "/fork-2.jsonl", ""));
  }

  private Path write(String path, String text) throws IOException {
    Files.createDirectories(root.resolve(path).getParent());
    return Files.writeString(root.resolve(path), text);
  }

  private Result report(String... arguments) {
    return Jvm.onCurrentJdk()
        .in(root)
        .cli(Stream.concat(Stream.of("report"), Stream.of(arguments)).toArray(String[]::new));
  }

  /** The results in a file, once the schema has accepted it. */
  private List<Document> results(String file) throws IOException {
    String sarif = Files.readString(root.resolve(file));
    try (InputStream in = GateIT.class.getResourceAsStream("/schema/sarif-schema-2.1.0.json")) {
      Schema schema = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(in);
      assertThat(schema.validate(sarif, InputFormat.JSON)).isEmpty();
      assertThat(schema.validate(sarif.replace("\"level\"", "\"rank\""), InputFormat.JSON))
          .as("the schema has teeth")
          .isNotEmpty();
    }
    return Document.parse(sarif).list("runs").get(0).list("results");
  }

  private static String place(Document result, String field) {
    Document location = result.list(field).get(0).object("physicalLocation");
    return location.object("artifactLocation").text("uri")
        + ":"
        + location.object("region").number("startLine");
  }

  @Test
  void failsOnAFaultAndWritesWhereItIs() throws IOException {
    Result result =
        report("--fail-on", "fault", ORDERS, MAIL + "/fork-2.jsonl", "-o", "faults.sarif");

    assertThat(result.exit()).as("%s", result).isEqualTo(3);
    assertThat(Files.readString(Project.ROOT.resolve("docs/report.md")))
        .contains(String.join("\n", result.out().subList(0, 7)));
    assertThat(result.out())
        .startsWith("Faults")
        .containsSequence(
            "Listeners that never ran, and so are not covered",
            "  shop.Gifts#wrap",
            "  shop.Refunds#onReturn",
            "")
        .endsWith("3 faults in 2 traces. 4 of 12 listeners ran under the check.");
    List<Document> results = results("faults.sarif");
    assertThat(results)
        .extracting(each -> each.text("ruleId") + " " + place(each, "locations"))
        .containsExactly(
            "before-commit mail%20room/src/main/java/shop/Courier.java:17",
            "before-commit mail%20room/src/main/java/shop/Points.java:4",
            "lost-context mail%20room/src/main/java/shop/Points.java:9");
    assertThat(place(results.get(0), "relatedLocations"))
        .isEqualTo("orders/src/main/java/shop/Checkout.java:58");
    assertThat(results.get(0).object("partialFingerprints").text("eventweaverFault/v1"))
        .as("users' baselines hold it")
        .isEqualTo("f267caff73893c8aa810ae184e12c99e:1");
  }

  @Test
  void aBaselineLetsOnlyItsOwnFaultsPass() throws IOException {
    report(ORDERS, "-o", "known.sarif").succeeded();
    String shifted = Traces.FAULTS.replace(":17", ":44").replace(":58", ":60").replace("37", "12");
    Traces.sampleWith(shifted, root.resolve("shifted.jsonl"));
    Traces.sampleWith(shifted.replace("lost-context", "shared-state"), root.resolve("worse.jsonl"));

    assertThat(
            report("shifted.jsonl", "--fail-on", "fault", "--baseline", "known.sarif")
                .succeeded()
                .stdout())
        .contains("No new fault in 1 trace.", "shop.Gifts#wrap");

    Result worse =
        report(
            "worse.jsonl",
            "--fail-on",
            "fault",
            "--baseline",
            "known.sarif",
            "--json",
            "-o",
            "now.sarif");

    assertThat(worse.exit()).as("%s", worse).isEqualTo(3);
    assertThat(Document.parse(worse.stdout()).list("faults"))
        .extracting(fault -> fault.text("known"))
        .containsExactly("true", "true", "false");
    assertThat(results("now.sarif"))
        .extracting(each -> each.text("baselineState"))
        .containsExactly("unchanged", "unchanged", "new");
    assertThat(
            report("worse.jsonl", "--baseline", "known.sarif", "-o", "known.sarif")
                .errors("would replace the baseline"))
        .hasSize(1);
  }

  @Test
  void eachForkHasItsOwnTraceAndOneWithoutACheckIsAnError() throws IOException {
    for (int fork = 0; fork < 2; fork++) {
      Jvm.onCurrentJdk().in(root).agent("trace=forks/trace-%p.jsonl").run(Library.class).quiet();
    }

    Result result = report("--fail-on", "fault", "forks", "-o", "faults.sarif");

    assertThat(root.resolve("forks").toFile().list())
        .hasSize(2)
        .allMatch(name -> name.matches("trace-\\d+\\.jsonl"));
    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.err()).singleElement().asString().contains("has no check", "check=on");
    assertThat(root.resolve("faults.sarif")).doesNotExist();
  }

  @Test
  void hostileNamesStayTextInSarif() throws IOException {
    Path trace = Traces.hostile(root);
    Files.writeString(
        trace, Files.readString(trace).replace("\"hazards\"", "\"faults\":[],\"hazards\""));

    Result result = report(trace.toString(), "-o", "hostile.sarif").succeeded();

    assertThat(result.stdout()).contains("\\u001b[2J\\n").doesNotContain("\033");
    assertThat(results("hostile.sarif"))
        .hasSize(3)
        .allMatch(each -> each.object("message").text("text").contains("%%{{data}}$1\\u001b[2J"));
  }
}
