package bench;

import static bench.Row.Goal.extra;
import static bench.Row.Goal.speedAtLeast;
import static bench.Row.Goal.timeAtMost;
import static bench.Row.format;

import bench.Measurement.Sample;
import bench.Row.Goal;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** What is measured, against whom, and to what target. */
final class Table {
  /** Keeps the agent from registering Spring's listeners, which carry core's annotation too. */
  private static final String SPRING_ONLY = "exclude=bench.*";

  private Table() {}

  static List<Row> rows() {
    return Stream.of(core(), spring(), scale(), processes()).flatMap(List::stream).toList();
  }

  private static Micro publish(String bus, int listeners) {
    return new Micro("Publish.publish", "bus=" + bus + ",listeners=" + listeners);
  }

  private static Row versus(
      String work, String benchmark, String parameters, String peer, String peerName, Goal goal) {
    return new Row(
        work,
        new Micro(benchmark, "bus=CORE," + parameters).withAgent(""),
        peerName,
        new Micro(benchmark, "bus=" + peer + "," + parameters),
        goal);
  }

  private static List<Row> core() {
    Micro ten = publish("CORE", 10).withAgent("");
    Micro parallel = new Micro("Parallel.publish", "").withAgent("");
    Micro direct = new Micro("Parallel.direct", "");
    Micro executor = new Micro("Queued.deliver", "bus=SPRING,executor=true");
    String rule = "async=*Numbered,threads=1";
    Goal noGarbage =
        new Goal(
            "0 bytes",
            (ours, peer) -> format("%.0f bytes allocated", extra(ours, Sample.BYTES)),
            (ours, peer) -> extra(ours, Sample.BYTES) < 0.5);
    return List.of(
        new Row("core, 10 listeners", ten, "NeoForge", publish("NEOFORGE", 10), speedAtLeast(2)),
        new Row(
            "core, 10 listeners",
            ten,
            "Spring `@EventListener`",
            publish("SPRING", 10),
            speedAtLeast(50)),
        new Row(
            "core, 10 listeners",
            ten,
            "Spring `ApplicationListener`",
            publish("SPRING_INTERFACE", 10),
            Goal.SPEED),
        new Row("core, 10 listeners", ten, "Guava", publish("GUAVA", 10), Goal.SPEED),
        new Row("core, 10 listeners", ten, "MBassador", publish("MBASSADOR", 10), Goal.SPEED),
        new Row("core, 10 listeners", ten, "greenrobot", publish("GREENROBOT", 10), Goal.SPEED),
        new Row(
            "core, 10 listeners", ten, "a loop of direct calls", publish("DIRECT", 10), Goal.SPEED),
        new Row("core, 10 listeners, garbage", ten, "NeoForge", publish("NEOFORGE", 10), noGarbage),
        versus(
            "core, 1 listener",
            "Publish.publish",
            "listeners=1",
            "NEOFORGE",
            "NeoForge",
            speedAtLeast(1)),
        versus(
            "core, 100 listeners",
            "Publish.publish",
            "listeners=100",
            "NEOFORGE",
            "NeoForge",
            speedAtLeast(1)),
        versus(
            "core, 20 event types in turn",
            "Types.mixed",
            "types=20,shuffled=false",
            "NEOFORGE",
            "NeoForge",
            speedAtLeast(1)),
        versus(
            "core, 20 event types shuffled",
            "Types.mixed",
            "types=20",
            "NEOFORGE",
            "NeoForge",
            speedAtLeast(1)),
        versus(
            "core, two SpEL conditions",
            "Features.condition",
            "",
            "SPRING",
            "Spring",
            speedAtLeast(3)),
        versus(
            "core, a generic event", "Features.generic", "", "SPRING", "Spring", speedAtLeast(3)),
        new Row(
            "core, two publishing threads",
            parallel.inThreads(2),
            "one thread",
            parallel,
            speedAtLeast(1.7)),
        new Row("direct calls, two threads", direct.inThreads(2), "one thread", direct, Goal.SPEED),
        new Row(
            "core under an async rule, a delivery",
            new Micro("Queued.deliver", "bus=CORE").withAgent(rule),
            "Spring's executor",
            executor,
            speedAtLeast(2)),
        new Row(
            "Spring under an async rule, a delivery",
            new Micro("Queued.deliver", "bus=SPRING").withAgent(rule + "," + SPRING_ONLY),
            "Spring's executor",
            executor,
            speedAtLeast(2)));
  }

  private static List<Row> spring() {
    Micro alone = publish("SPRING", 10);
    Micro watched = new Micro(alone.benchmark(), alone.parameters() + ",top=true");
    Goal complete =
        new Goal(
            "at most 2.0x, none dropped",
            (ours, peer) ->
                Goal.TIME.result().apply(ours, peer)
                    + format(", %,.0f records dropped", extra(ours, Sample.DROPPED)),
            (ours, peer) -> ours.nanos() <= 2 * peer.nanos() && extra(ours, Sample.DROPPED) == 0);
    return List.of(
        new Row(
            "Spring, 10 listeners, agent idle",
            alone.withAgent(SPRING_ONLY),
            "no agent",
            alone,
            timeAtMost(1.05)),
        new Row(
            "Spring, 10 listeners, under `top`",
            watched.withAgent(SPRING_ONLY),
            "no agent",
            alone,
            timeAtMost(1.3)),
        new Row(
            "Spring, 10 listeners, traced to a file",
            alone.withAgent("trace=FILE," + SPRING_ONLY),
            "no agent",
            alone,
            complete));
  }

  private static Micro churn(String benchmark, int instances) {
    return new Micro("Churn." + benchmark, "instances=" + instances).withAgent("").per(instances);
  }

  private static Micro first(int types) {
    return new Micro("Types.first", "types=" + types).withAgent("").per(types);
  }

  private static List<Row> scale() {
    return List.of(
        new Row(
            "scale: construct and close 100,000 listeners, each",
            churn("lifetime", 100_000),
            "of 10,000",
            churn("lifetime", 10_000),
            Goal.TIME),
        new Row(
            "scale: churn between publications to 100,000 listeners, a delivery",
            churn("between", 100_000),
            "to 10,000",
            churn("between", 10_000),
            Goal.TIME),
        versus(
            "scale: 1,000 event types shuffled",
            "Types.mixed",
            "types=1000",
            "NEOFORGE",
            "NeoForge",
            Goal.SPEED),
        versus(
            "scale: 10,000 event types shuffled",
            "Types.mixed",
            "types=10000",
            "NEOFORGE",
            "NeoForge",
            Goal.SPEED),
        new Row(
            "scale: first publication of each of 10,000 types, cold JVM",
            first(10_000),
            "of 1,000",
            first(1_000),
            Goal.TIME));
  }

  private static List<Row> processes() {
    BiFunction<Sample, Sample, Double> moreMemory =
        (ours, peer) -> extra(ours, Sample.RESIDENT) - extra(peer, Sample.RESIDENT);
    Goal memory =
        new Goal(
            "at most 30 MB",
            (ours, peer) -> format("%+.0f MB resident", moreMemory.apply(ours, peer)),
            (ours, peer) -> moreMemory.apply(ours, peer) <= 30);
    BiFunction<Sample, Sample, String> longer =
        (ours, peer) -> format("%+,.0f ms", (ours.nanos() - peer.nanos()) / 1e6);
    return List.of(
        new Row(
            "start of the Boot demo",
            Whole.BOOT_WITH_AGENT,
            "no agent",
            Whole.BOOT,
            timeAtMost(1.1)),
        new Row(
            "start of the Boot demo, memory",
            Whole.BOOT_WITH_AGENT,
            "no agent",
            Whole.BOOT,
            memory),
        new Row(
            "start and exit of a small plain program",
            Whole.PLAIN_WITH_AGENT,
            "no agent",
            Whole.PLAIN,
            new Goal(
                "at most 250 ms", longer, (ours, peer) -> ours.nanos() - peer.nanos() <= 250e6)),
        new Row(
            "`attach` to the Boot demo",
            Whole.ATTACH,
            "an empty agent",
            Whole.ATTACH_EMPTY,
            new Goal(
                "at most 1.5x plus 1 s",
                longer,
                (ours, peer) -> ours.nanos() <= 1.5 * peer.nanos() + 1e9)));
  }
}
