package dev.eventweaver.agent.output.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.output.report.flow.Example;
import dev.eventweaver.agent.output.report.flow.Finding;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.write.Summary;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each sentence against the records that do, and that do not, support it. */
class FindingsTest {
  private static final String REFRESHED = "org.springframework.context.event.ContextRefreshedEvent";
  private static final String SLOW = "'duration':5000000";
  private static final String TENANT =
      "{'kind':'thread-local','count':2,'place':'L:7','detail':'reads a tenant','remedy':'add carry=','carry':'a.T$U#NOW'}";

  @TempDir Path folder;

  private final List<String> lines = new ArrayList<>(List.of("{'type':'header','run':'r1'}"));

  private void add(String type, String fields) {
    lines.add("{'type':'" + type + "','thread':'t'," + fields + "}");
  }

  private void publish(int id, String event, String more) {
    add("publish", "'id':%d,'event':'%s',%s".formatted(id, event, more));
  }

  private void deliver(int id, int parent, String event, String listener, String more) {
    add(
        "delivery",
        "'id':%d,'parent':%d,'event':'%s','listener':'%s',%s"
            .formatted(id, parent, event, listener, more));
  }

  private void check(String listener, String verdict, String more) {
    add(
        "check",
        "'listener':'%s','verdict':'%s','deliveries':2,%s".formatted(listener, verdict, more));
  }

  private void checkedSafe(String listener) {
    check(listener, "safe", "'caveats':['it ran on one thread']");
  }

  private Flow flow() throws IOException {
    String text = String.join("\n", lines).replace('\'', '"');
    return ReadingTest.flowOf(Files.writeString(folder.resolve("t.jsonl"), text));
  }

  private String summary() throws IOException {
    StringWriter text = new StringWriter();
    Summary.write(flow(), text);
    return text.toString();
  }

  /** Each case as {@code NAME: TEXT}. */
  private List<String> cases(String kind) throws IOException {
    return flow().findings().stream()
        .filter(finding -> finding.kind().equals(kind))
        .flatMap(finding -> finding.cases().stream())
        .map(found -> found.name() + ": " + found.text())
        .toList();
  }

  /** The rule if there is one, or else the reason. */
  private String adviceOn(String listener) throws IOException {
    Flow flow = flow();
    Finding.Advice advice =
        flow.advice()
            .get(
                flow.graph().nodes().stream()
                    .filter(node -> node.name().equals(listener))
                    .findFirst()
                    .orElseThrow());
    return advice.rule() == null ? advice.text() : advice.rule();
  }

  @Test
  void advisesARuleOnlyOnEvidence() throws IOException {
    int id = 1;
    for (String listener : List.of("none", "safe", "tenant", "writes", "blind", "both", "vetoes")) {
      deliver(
          ++id, 1, "E", listener, SLOW + (listener.equals("vetoes") ? ",'outcome':'failed'" : ""));
    }
    publish(1, "E", "'duration':40000000,'outcome':'failed'");
    deliver(20, 19, "E", "quick", "'duration':900");
    check("safe", "unsafe", "'hazards':[{'kind':'failure'}]");
    List.of("safe", "quick", "vetoes").forEach(this::checkedSafe);
    check("tenant", "unsafe", "'hazards':[" + TENANT + "]");
    check("writes", "unsafe", "'hazards':[" + TENANT + ",{'kind':'transaction','count':1}]");
    check("blind", "unseen", "'unknown':['the event is too large']");
    check("both", "unsafe", "'hazards':[" + TENANT + "],'unknown':['the driver is opaque']");

    assertThat(adviceOn("none")).contains("check=on", "eventweaver check");
    assertThat(adviceOn("safe")).as("the last record wins").isEqualTo("defer=safe");
    assertThat(adviceOn("tenant")).isEqualTo("carry='a.T$U#NOW',defer=tenant");
    assertThat(adviceOn("writes")).contains("must stay", "(transaction)");
    assertThat(adviceOn("blind")).contains("could not tell", "too large");
    assertThat(adviceOn("both")).contains("could not tell", "opaque");
    assertThat(adviceOn("vetoes")).as("outside the check").contains("reached its publisher");
    assertThat(adviceOn("quick")).contains("gain little");
    assertThat(cases("verdicts"))
        .hasSize(7)
        .startsWith(
            "tenant: Movable with carry= (2 deliveries examined): reads a tenant (2 times, at L:7).")
        .contains("safe: Safe: no hazard in 2 deliveries.")
        .endsWith("blind: Unseen: the event is too large.");
    assertThat(summary()).contains("no hazard in 2 deliveries. It ran on one thread.");
  }

  @Test
  void advisesOnlyWhatHelpsAndSaysWhatItSaves() throws IOException {
    int id = 1;
    for (String listener : List.of("spiky", "lazy", "tested", "exact", "fixed")) {
      deliver(++id, 1, "E", listener, SLOW);
    }
    deliver(10, 9, "E", "spiky", "'duration':4000000");
    deliver(12, 11, "E", "spiky", "'duration':3000000");
    deliver(14, 13, "E", "spiky", "'duration':900000000");
    deliver(15, 13, "E", "a$Async", SLOW + ",'mode':'async'");
    check("spiky", "safe", "'rules':['defer=spiky']");
    check(
        "lazy",
        "unsafe",
        "'hazards':[{'kind':'lazy'}],'rules':['outbox=lazy'],'storable':true,'endpoints':[{'endpoint':'POST /orders','savedEach':5000000}]");
    check(
        "tested",
        "safe",
        "'unadvised':'only a test began its transaction','storable':false,'unstorable':'it holds a stream'");
    check("exact", "safe", "'median':4999999");
    deliver(16, 13, "E", "away", SLOW);
    check("away", "safe", "'median':0,'moved':'@Async'");
    check("fixed", "safe", "'pinned':'it returns a result'");
    check("a$Async", "safe", "'rules':['defer=a$Async'],'alternative':['outbox=a$Async']");

    assertThat(adviceOn("spiky")).as("its mean is far above").contains("median under 5 ms");
    assertThat(adviceOn("exact")).contains("timed it at 4.9 ms", "median under 5 ms");
    assertThat(adviceOn("fixed")).isEqualTo("It must stay: it returns a result.");
    assertThat(adviceOn("away")).isEqualTo("It is moved already, by @Async.");
    assertThat(adviceOn("lazy")).isEqualTo("outbox=lazy");
    assertThat(adviceOn("tested"))
        .isEqualTo("No rule is advised: only a test began its transaction.");
    assertThat(summary())
        .contains(
            "Each time, it saves 5.0 ms of POST /orders. A check saw no hazard but what this rule mends",
            "Movable with outbox= (2 deliveries examined)",
            "The outbox can store its events.",
            "The outbox cannot store its events: it holds a stream.",
            "Move it with defer='a$Async'",
            "Or, to survive a kill, with outbox='a$Async'");
  }

  @Test
  void putsEveryFaultFirstWithThePublicationThatShowsIt() throws IOException {
    add("running", "'id':900,'listener':'poll','duration':1");
    publish(5, "E", "'parent':4,'root':1,'start':10,'duration':1");
    for (int id = 6; id < 106; id++) {
      deliver(id, 5, "E", "l" + id, "'root':1," + SLOW);
    }
    // Puts the delivery in another block of the file than its publication.
    for (int id = 1_000; id < 6_000; id++) {
      publish(id, "F", SLOW);
    }
    deliver(106, 5, "E", "racer", "'root':1,'mode':'async'," + SLOW);
    String fault = "{'kind':'lost-context','count':1,'of':2,'subject':'T#%d','publication':5}";
    check(
        "racer",
        "safe",
        IntStream.range(0, 70)
            .mapToObj(fault::formatted)
            .collect(Collectors.joining(",", "'faults':[", "]")));

    Flow flow = flow();

    assertThat(flow.findings()).extracting(Finding::kind).startsWith("faults", "running");
    assertThat(
            summary()
                .lines()
                .filter(line -> line.equals("    lost-context: seen in 1 of 2 deliveries.")))
        .hasSize(70);
    Example example = flow.faults().get(0).example();
    assertThat(example.focus().listener()).isEqualTo("racer");
    assertThat(example.steps()).extracting(Entry.Step::id).startsWith(5L).endsWith(106L);
    assertThat(example.size()).isEqualTo(102);
  }

  @Test
  void givesEachMomentInAListenerToItsEndpointOnce() throws IOException {
    String order = "'root':1,'endpoint':'POST /orders',";
    deliver(4, 3, "Low", "reorder", "'root':1,'duration':30");
    publish(3, "Low", order + "'parent':2,'duration':31");
    // A transaction that begins and ends within the outer listener.
    deliver(5, 3, "Low", "inner", "'root':1,'phase':'AFTER_COMMIT','duration':7");
    deliver(2, 1, "Placed", "stock", "'duration':50");
    deliver(12, 1, "Placed", "unmet", "'outcome':'skipped','duration':6");
    deliver(7, 1, "Placed", "future", "'duration':900,'returned':2");
    publish(1, "Placed", order + "'site':'Aspect#around:9','duration':60");
    // The request's own transaction ends after its publication.
    deliver(6, 3, "Low", "outer", "'root':1,'phase':'AFTER_COMMIT','duration':20");
    // No endpoint waits for what a moved listener publishes, only for room in its queue.
    deliver(10, 9, "Sent", "log", "'root':1,'duration':500");
    publish(9, "Sent", order + "'parent':8,'duration':500");
    deliver(8, 1, "Placed", "mail", "'mode':'defer','waited':4,'duration':800");
    deliver(11, 9, "Sent", "log", "'root':1,'phase':'AFTER_COMMIT','duration':500");
    deliver(21, 20, "Placed", "stock", "'weight':8,'duration':5");
    publish(20, "Placed", "'weight':8,'site':'Import#run:3','duration':6");
    deliver(31, 30, "Placed", "stock", "'duration':3");
    publish(30, "Placed", "'duration':3");
    deliver(41, 40, REFRESHED, "warm", SLOW);
    publish(40, REFRESHED, "'site':'App#main:1'," + SLOW);

    assertThat(flow().findings().get(0).kind()).isEqualTo("endpoints");
    assertThat(cases("endpoints"))
        .containsExactly(
            "POST /orders: Waited 76 ns in 1 publication: 30 ns for reorder, 20 ns for outer, 13 ns for stock, ...",
            "Import#run:3: Waited about 40 ns in 8 publications: 40 ns for stock.",
            "(call site not recorded): Waited 3 ns in 1 publication: 3 ns for stock.");
  }

  @Test
  void offersNoRuleThatWouldBeRefusedOrMoveAnotherListenerToo() throws IOException {
    deliver(2, 1, "E", "a,b", SLOW);
    deliver(3, 1, "E", "a.b", SLOW);
    deliver(4, 1, "E", "early", SLOW + ",'phase':'BEFORE_COMMIT'");
    deliver(5, 1, "E", "late", SLOW + ",'phase':'AFTER_COMMIT'");
    deliver(7, 6, REFRESHED, "c", SLOW);
    List.of("a,b", "a.b", "early", "late", "c").forEach(this::checkedSafe);

    assertThat(adviceOn("a,b")).contains("No pattern");
    assertThat(adviceOn("a.b")).isEqualTo("defer=a.b");
    assertThat(adviceOn("early")).contains("must stay", "before the commit");
    assertThat(adviceOn("late")).isEqualTo("defer=late");
    assertThat(adviceOn("c")).contains("must stay", "lifecycle");
  }

  @Test
  void tellsOverloadsApartAndMovesThemOnlyTogether() throws IOException {
    deliver(2, 1, "A", "L#on", SLOW + ",'signature':'(A)'");
    deliver(4, 3, "B", "L#on", SLOW + ",'signature':'(B)'");
    deliver(5, 3, "B", "M#on", SLOW + ",'signature':'(B)'");
    check("L#on", "safe", "'signature':'(A)'");
    checkedSafe("M#on");

    assertThat(adviceOn("L#on(A)")).contains("would also move L#on(B)");
    assertThat(adviceOn("M#on")).isEqualTo("defer=M#on");
    check("L#on", "safe", "'signature':'(B)'");
    assertThat(adviceOn("L#on(A)")).isEqualTo("defer=L#on");
  }

  @Test
  void advisesNoRuleForWorkThatOnlyTheStartCauses() throws IOException {
    deliver(6, 5, "Loaded", "index", SLOW);
    publish(5, "Loaded", "'parent':4");
    deliver(4, 3, "Starting", "load", SLOW);
    publish(3, "Starting", "'parent':2");
    deliver(2, 1, REFRESHED, "announce", SLOW);
    for (int i = 0; i < 20; i++) {
      deliver(200 + i, 100 + i, "Constructed", "warm", SLOW);
      publish(100 + i, "Constructed", "'startup':" + (i < 16));
    }
    List.of("index", "load", "warm").forEach(this::checkedSafe);

    assertThat(List.of(adviceOn("index"), adviceOn("load"), adviceOn("warm")))
        .allMatch(advice -> advice.contains("start or end"));
    deliver(10, 9, "Loaded", "index", SLOW);
    publish(9, "Loaded", "'site':'Admin#reload:1'");
    assertThat(adviceOn("index")).isEqualTo("defer=index");
  }

  @Test
  void showsWhatHadNotEndedOnceAndAsLastSeen() throws IOException {
    String poll = "'id':2,'parent':1,'event':'E','listener':'poll','state':'WAITING','at':'P:3',";
    add("listener", "'name':'poll','events':['E']");
    add("running", poll + "'duration':1000000000");
    add("running", "'id':4,'parent':3,'event':'F','listener':'slow','duration':1000000000");
    deliver(4, 3, "F", "slow", "'duration':1500000000");
    add("running", poll + "'duration':2500000000,'last':true,'stack':['sleep','P:3']");
    add("running", "'id':1,'event':'E','duration':2500000000,'last':true");
    add("running", "'id':5,'listener':'old','duration':2000000000,'before':true");
    add("running", "'id':6,'event':'G','duration':1000000000,'last':true");

    assertThat(cases("running"))
        .containsExactly(
            "poll: Still running when the trace ended, after 2.5 s, on t (WAITING), at P:3.",
            "old: Still running when last seen, after at least 2.0 s, on t.",
            "G: Still being published when the trace ended, after 1.0 s, on t.");
    assertThat(summary())
        .contains("2 publications, 3 deliveries", "      at sleep", "1 run, 1 not ended.")
        .doesNotContain("never ran", "nobody heard");
    assertThat(flow().slowest().get(0).size()).isEqualTo(2);
  }

  @Test
  void anEventIsHeardByAHiddenListenerOrByTheOutbox() throws IOException {
    add("listener", "'name':'mail','events':['Kept']");
    add("listener", "'name':'late','events':['Lost']");
    publish(1, "Audited", "'hidden':[{'listener':'org.Audit','duration':300000000}]");
    publish(2, "Kept", "'stored':[{'listener':'mail','row':1}]");
    publish(3, "Lost", SLOW);

    assertThat(cases("waits"))
        .containsExactly("Audited: Its hidden listeners: 300.0 ms in org.Audit.");
    assertThat(cases("moved"))
        .containsExactly("mail: Stored once, and not delivered in this trace.");
    assertThat(cases("unheard")).singleElement().asString().startsWith("Lost");
    assertThat(cases("idle"))
        .containsExactly(
            "late: Lost was published once, but the trace has no delivery to this listener.");
  }

  @Test
  void tellsTheWaitForACommitFromTheWaitForAWorkerAndCountsRedeliveries() throws IOException {
    deliver(2, 1, "E", "d", SLOW + ",'start':0");
    deliver(4, 3, "E", "d", SLOW + ",'start':9,'mode':'defer','held':7000000,'queued':2000");
    String durable = SLOW + ",'mode':'durable','queued':100,";
    deliver(5, 0, "E", "o", durable + "'attempt':1,'origin':'r1:3','outcome':'failed'");
    deliver(6, 0, "E", "o", durable + "'attempt':2,'origin':'r1:3'");
    deliver(7, 0, "E", "o", durable + "'attempt':1,'origin':'r10:3','dead':true");

    assertThat(cases("moved"))
        .containsExactly(
            "o: 3 runs waited typically 100 ns (up to 100 ns) for a worker. Tried again once."
                + " Ran once for what an earlier run or another instance had stored.",
            "d: 1 run waited 2.0 us for a worker. Before that, 1 waited 7.0 ms for the commit.");
    assertThat(cases("waits")).containsExactly("d: 2 runs, 1 of them moved, typically 5.0 ms.");
    assertThat(summary()).contains("1 delivery became a dead letter");
    assertThat(adviceOn("d")).contains("has moved it since");
  }

  @Test
  void scalesAThinnedTraceAndMarksOnlyWhatIsAnEstimate() throws IOException {
    deliver(2, 1, "E", "hot", "'duration':1000,'weight':64,'outcome':'failed','error':'X'");
    publish(1, "E", "'duration':2000,'weight':64,'outcome':'failed'");
    deliver(4, 3, "E", "hot", "'duration':9000");
    deliver(6, 5, "F", "rare", "'duration':9000");
    add("gap", "'dropped':126,'thinned':126");
    add("gap", "'dropped':20,'thinned':8");

    assertThat(flow().count(Node.Kind.LISTENER)).isEqualTo(66);
    assertThat(summary())
        .contains(
            "about 64 publications",
            "hot: about 73.0 us in all",
            "About 65 runs, typically 1.0 us.",
            "reached its publisher about 64 times",
            "rare: 9.0 us in all");
    assertThat(String.join("\n", flow().warnings()))
        .contains("one publication in 64", "estimates", "12 records were dropped");
  }

  @Test
  void blamesAPublishersFailureOnlyOnWhatCouldHaveCausedIt() throws IOException {
    String failed = "'outcome':'failed','start':5,'duration':10,";
    deliver(2, 1, "E", "future", failed + "'returned':1");
    publish(1, "E", "'outcome':'failed','duration':20");
    deliver(3, 1, "E", "after", "'outcome':'failed','start':30,'phase':'AFTER_COMPLETION'");
    deliver(5, 4, "E", "orphan", failed + "'error':'X: 1'");
    deliver(7, 6, "E", "orphan", failed + "'error':'X: 2'");
    deliver(9, 8, "E", "orphan", failed + "'error':'Y'");
    deliver(11, 10, "E", "fallback", failed + "'phase':'AFTER_COMMIT'");
    publish(10, "E", "'outcome':'failed','duration':20");

    assertThat(flow().graph().nodes())
        .filteredOn(node -> node.returnedFailures() > 0)
        .extracting(Node::name)
        .containsExactly("fallback");
    assertThat(summary()).contains("3 of 3 runs, in 2 of them with X: 1 (or the like)");
    assertThat(cases("waits")).last().asString().startsWith("future");
  }

  @Test
  void explainsALifecycleEventThatAChildContextSentToo() throws IOException {
    deliver(2, 1, REFRESHED, "parent", "'context':'app'");
    deliver(3, 1, REFRESHED, "child", "'context':'app:management'");
    publish(1, REFRESHED, "'context':'app:management'");
    deliver(5, 4, REFRESHED, "parent", "'context':'app'");
    publish(4, REFRESHED, "'context':'app'");

    assertThat(cases("repeated"))
        .containsExactly(
            "parent: Heard " + REFRESHED + " from its own context, app, and from app:management.");
  }
}
