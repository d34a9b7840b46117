package bench;

import static bench.Goal.SPEED;
import static bench.Goal.speedAtLeast;
import static bench.Goal.timeAtMost;

import bench.Measurement.Sample;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What is measured, against whom, and to what target. */
final class Table {

  private static final String NO_AGENT = "no agent";
  private static final String NEOFORGE = "NeoForge";

  private Table() {}

  static List<Row> rows() {
    return Stream.concat(published().stream(), guards().stream()).toList();
  }

  /** The rows of the manual. */
  static List<Row> published() {
    return Stream.of(deferring(), shop(), core(), processes()).flatMap(List::stream).toList();
  }

  private static List<Row> deferring() {
    return List.of(
        new Row(
            "defer-endpoint",
            "The demo's endpoint, ten clients, its 200 ms listener deferred",
            SlowShop.DEFERRED,
            "as written",
            SlowShop.AS_WRITTEN,
            speedAtLeast(4)),
        new Row(
            "defer-200",
            "200 threads that only publish to a deferred 20 ms listener",
            new Flood(200, true),
            "as written",
            new Flood(200, false),
            speedAtLeast(0.95)));
  }

  private static List<Row> shop() {
    return List.of(
        served("idle", "agent idle", Served.IDLE, Served.BARE, speedAtLeast(0.98)),
        served("top", "under `top`", Served.UNDER_TOP, Served.BARE, speedAtLeast(0.9)),
        served(
            "endpoints",
            "under `top --by endpoint`",
            Served.UNDER_TOP_BY_ENDPOINT,
            Served.BARE,
            speedAtLeast(0.9)),
        served(
            "metrics",
            "Actuator and Prometheus, under `metrics=on`",
            Served.METERED,
            Served.WITH_ACTUATOR,
            speedAtLeast(0.9)),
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
            speedAtLeast(0.85)));
  }

  private static Row served(String name, String how, Served ours, Served bare, Goal goal) {
    return new Row(
        "shop-" + name, "The demo with quick listeners, " + how, ours, NO_AGENT, bare, goal);
  }

  private static Micro publish(String bus, int listeners) {
    return new Micro("Publish.publish", "bus=" + bus + ",listeners=" + listeners);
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
    return List.of(
        ten("core-10", NEOFORGE, "NEOFORGE", speedAtLeast(4)),
        ten("peer-spring", "Spring `@EventListener`", "SPRING", speedAtLeast(50)));
  }

  /** For whoever changes core's fast path. */
  private static List<Row> guards() {
    Goal noGarbage =
        new Goal("", "%.0f", " bytes", (ours, same) -> ours.get(Sample.BYTES), null)
            .atMost(0.5, "0 bytes");
    Micro ten = publish("CORE", 10).withAgent("");
    return List.of(
        new Row("core-garbage", "Core, 10 listeners, garbage", ten, "", ten, noGarbage),
        versus("core-1", "1 listener", "Publish.publish", "listeners=1", NEOFORGE, 1),
        versus("core-100", "100 listeners", "Publish.publish", "listeners=100", NEOFORGE, 1),
        versus("core-condition", "two SpEL conditions", "Features.condition", "", "Spring", 3),
        versus("core-generic", "a generic event", "Features.generic", "", "Spring", 3),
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
            "attach",
            "`attach` to the Boot demo",
            Whole.ATTACH,
            "an empty agent",
            Whole.ATTACH_EMPTY,
            attached));
  }
}
