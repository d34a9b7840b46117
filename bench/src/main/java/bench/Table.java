package bench;

import static bench.Goal.SPEED;
import static bench.Goal.TIME;
import static bench.Goal.speedAtLeast;
import static bench.Goal.timeAtMost;

import bench.Measurement.Sample;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What is measured, against whom, and to what target. */
final class Table {
  /** Keeps the agent from registering Spring's listeners, which carry core's annotation too. */
  private static final String SPRING_ONLY = "exclude=bench.*";

  private static final String NO_AGENT = "no agent";
  private static final String NEOFORGE = "NeoForge";

  private Table() {}

  static List<Row> rows() {
    return Stream.of(deferring(), shop(), spring(), queued(), core(), scale(), processes())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Row> deferring() {
    Goal fits =
        new Goal(
                "",
                "%.0f",
                " MB in use at the end",
                (ours, same) -> ours.get(Sample.MEGABYTES),
                null)
            .atMost(128, "completes in a 128 MB heap");
    return List.of(
        new Row(
            "defer-endpoint",
            "The demo's endpoint, ten clients, its 200 ms listener deferred",
            SlowShop.DEFERRED,
            "as written",
            SlowShop.AS_WRITTEN,
            speedAtLeast(4)),
        flood(10, "Ten threads that only publish to a deferred 20 ms listener"),
        flood(200, "200 such threads, and 64 workers"),
        new Row("defer-keys", "A million distinct keys", Flood.KEYS, "", Flood.KEYS, fits));
  }

  private static Row flood(int threads, String work) {
    return new Row(
        "defer-" + threads,
        work,
        new Flood(threads, true),
        "as written",
        new Flood(threads, false),
        speedAtLeast(0.95));
  }

  private static List<Row> shop() {
    return List.of(
        served("idle", "agent idle", Served.IDLE, Served.BARE, speedAtLeast(0.98)),
        served("top", "under `top`", Served.UNDER_TOP, Served.BARE, speedAtLeast(0.97)),
        served("file", "traced to a file", Served.TRACED, Served.BARE, speedAtLeast(0.9)),
        served(
            "otel",
            "the OpenTelemetry agent instead of ours",
            Served.OPEN_TELEMETRY,
            Served.BARE,
            SPEED),
        served(
            "check",
            "during a `check`",
            Served.UNDER_CHECK,
            Served.BARE_BESIDE_CHECK,
            speedAtLeast(0.9)),
        served(
            "checked",
            "after a `check`",
            Served.AFTER_CHECK,
            Served.BARE_AFTER_CHECK,
            speedAtLeast(0.98)));
  }

  private static Row served(String name, String how, Served ours, Served bare, Goal goal) {
    return new Row(
        "shop-" + name, "The demo with quick listeners, " + how, ours, NO_AGENT, bare, goal);
  }

  private static Micro publish(String bus, int listeners) {
    return new Micro("Publish.publish", "bus=" + bus + ",listeners=" + listeners);
  }

  private static List<Row> spring() {
    Micro alone = publish("SPRING", 10);
    Micro watched = new Micro(alone.benchmark(), alone.parameters() + ",top=true");
    Micro traced = alone.withAgent("trace=FILE," + SPRING_ONLY);
    Goal whole = TIME.atMost(2, "at most 2.0x, no broken tree");
    String work = "Spring, 10 listeners, ";
    return List.of(
        new Row(
            "spring-idle",
            work + "agent idle",
            alone.withAgent(SPRING_ONLY),
            NO_AGENT,
            alone,
            timeAtMost(1.05)),
        new Row(
            "spring-top",
            work + "under `top`",
            watched.withAgent(SPRING_ONLY),
            NO_AGENT,
            alone,
            timeAtMost(1.3)),
        new Row(
            "spring-file",
            work + "traced to a file",
            traced.lasting(),
            NO_AGENT,
            alone.lasting(),
            whole),
        new Row(
            "spring-bursts",
            work + "traced to a file in short bursts",
            traced,
            NO_AGENT,
            alone,
            whole));
  }

  private static List<Row> queued() {
    return List.of(
        ruled("spring-async", "Spring", "async", "bus=SPRING", 1.3),
        ruled("spring-defer", "Spring", "defer", "bus=SPRING,publisherHelps=true", 1.3),
        ruled("core-async", "Core", "async", "bus=CORE", 2));
  }

  private static Row ruled(String name, String bus, String mode, String parameters, double target) {
    String rule = mode + "=*Numbered,threads=1" + (bus.equals("Core") ? "" : "," + SPRING_ONLY);
    return new Row(
        name,
        bus + " under `" + mode + "=`, a delivery",
        new Micro("Queued.deliver", parameters).withAgent(rule),
        "Spring's executor",
        new Micro("Queued.deliver", "bus=SPRING,executor=true"),
        speedAtLeast(target));
  }

  private static Row ten(String name, String peerName, String peer, Goal goal) {
    return new Row(
        name,
        "Core, 10 listeners",
        publish("CORE", 10).withAgent(""),
        peerName,
        publish(peer, 10),
        goal);
  }

  private static Row versus(
      String name, String work, String benchmark, String parameters, String peer, double target) {
    return new Row(
        name,
        "Core, " + work,
        new Micro(benchmark, "bus=CORE," + parameters).withAgent(""),
        peer,
        new Micro(benchmark, "bus=" + peer.toUpperCase(Locale.ROOT) + "," + parameters),
        speedAtLeast(target));
  }

  private static List<Row> core() {
    Micro parallel = new Micro("Parallel.publish", "").withAgent("");
    Micro direct = new Micro("Parallel.direct", "");
    Goal noGarbage =
        new Goal("", "%.0f", " bytes", (ours, same) -> ours.get(Sample.BYTES), null)
            .atMost(0.5, "0 bytes");
    Micro ten = publish("CORE", 10).withAgent("");
    return List.of(
        ten("core-10", NEOFORGE, "NEOFORGE", speedAtLeast(4)),
        ten("peer-spring", "Spring `@EventListener`", "SPRING", speedAtLeast(50)),
        ten("peer-interface", "Spring `ApplicationListener`", "SPRING_INTERFACE", SPEED),
        ten("peer-guava", "Guava", "GUAVA", SPEED),
        ten("peer-mbassador", "MBassador", "MBASSADOR", SPEED),
        ten("peer-greenrobot", "greenrobot", "GREENROBOT", SPEED),
        ten("peer-direct", "a loop of direct calls", "DIRECT", SPEED),
        new Row("core-garbage", "Core, 10 listeners, garbage", ten, "", ten, noGarbage),
        versus("core-1", "1 listener", "Publish.publish", "listeners=1", NEOFORGE, 1),
        versus("core-100", "100 listeners", "Publish.publish", "listeners=100", NEOFORGE, 1),
        versus("core-condition", "two SpEL conditions", "Features.condition", "", "Spring", 3),
        versus("core-generic", "a generic event", "Features.generic", "", "Spring", 3),
        new Row(
            "threads-core",
            "Core, two publishing threads",
            parallel.inThreads(2),
            "one thread",
            parallel,
            speedAtLeast(1.7)),
        new Row(
            "threads-direct",
            "Direct calls, two threads",
            direct.inThreads(2),
            "one thread",
            direct,
            SPEED),
        versus(
            "types-in-turn",
            "20 event types in turn",
            "Types.mixed",
            "types=20,shuffled=false",
            NEOFORGE,
            1),
        shuffled(20),
        shuffled(1_000),
        shuffled(10_000));
  }

  private static Row shuffled(int types) {
    String work = Row.format("%,d event types shuffled", types);
    return versus("types-" + types, work, "Types.mixed", "types=" + types, NEOFORGE, 1);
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
            "scale-lifetime",
            "Construct and close 100,000 listeners, each",
            churn("lifetime", 100_000),
            "10,000",
            churn("lifetime", 10_000),
            TIME),
        new Row(
            "scale-churn",
            "Churn between publications to 100,000 listeners, a delivery",
            churn("between", 100_000),
            "10,000",
            churn("between", 10_000),
            TIME),
        new Row(
            "scale-first",
            "First publication of each of 10,000 types, cold JVM",
            first(10_000),
            "1,000",
            first(1_000),
            TIME));
  }

  private static List<Row> processes() {
    Goal memory =
        new Goal(
                "",
                "%+.0f",
                " MB resident",
                (ours, peer) -> ours.get(Sample.MEGABYTES) - peer.get(Sample.MEGABYTES),
                null)
            .atMost(30, "at most 30 MB");
    Goal attached =
        Goal.LONGER.meeting(
            "at most 1.5x plus 1 s", (ours, peer) -> 1.5 * peer.nanos() + 1e9 - ours.nanos());
    return List.of(
        new Row(
            "start-boot",
            "Start of the Boot demo",
            Whole.BOOT_WITH_AGENT,
            NO_AGENT,
            Whole.BOOT,
            timeAtMost(1.1)),
        new Row(
            "start-memory",
            "Start of the Boot demo, memory",
            Whole.BOOT_WITH_AGENT,
            NO_AGENT,
            Whole.BOOT,
            memory),
        new Row(
            "start-plain",
            "Start and exit of a small plain program",
            Whole.PLAIN_WITH_AGENT,
            NO_AGENT,
            Whole.PLAIN,
            Goal.LONGER.atMost(250, "at most 250 ms")),
        new Row(
            "attach",
            "`attach` to the Boot demo",
            Whole.ATTACH,
            "an empty agent",
            Whole.ATTACH_EMPTY,
            attached));
  }
}
