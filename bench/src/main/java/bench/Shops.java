package bench;

import com.sun.net.httpserver.HttpServer;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * The shops with quick listeners. They stay up for a whole round and take turns under load, because
 * one needs far longer to warm up than the machine keeps its speed.
 */
final class Shops implements AutoCloseable {
  enum Setup {
    BARE,
    AGENT,
    UNDER_TOP,
    UNDER_TOP_BY_ENDPOINT,
    ACTUATOR,
    METERED,
    TRACED,
    OPEN_TELEMETRY
  }

  private final Effort effort;
  private final Scratch scratch = new Scratch();
  private final Map<Setup, RunningShop> running = new EnumMap<>(Setup.class);
  private @Nullable HttpServer collector;
  private final List<Child> tops = new ArrayList<>();
  private @Nullable Child check;

  Shops(Effort effort) throws IOException {
    this.effort = effort;
  }

  /** Starts it and warms it up, the first time. */
  RunningShop get(Setup setup) throws IOException, InterruptedException, ExecutionException {
    RunningShop shop = running.get(setup);
    if (shop == null) {
      shop = new RunningShop(flags(setup), 0, setup == Setup.ACTUATOR || setup == Setup.METERED);
      running.put(setup, shop);
      if (setup == Setup.UNDER_TOP || setup == Setup.UNDER_TOP_BY_ENDPOINT) {
        Child top =
            Processes.command(
                "top",
                shop.process.pid(),
                "-n",
                "100000",
                "--by",
                setup == Setup.UNDER_TOP ? "listener" : "endpoint");
        tops.add(top);
        top.awaitError("Measuring");
      }
      shop.warm(effort.shopWarm());
      if (setup == Setup.ACTUATOR || setup == Setup.METERED) {
        shop.load(Duration.ofMillis(100));
        shop.requireInScrape(
            setup == Setup.METERED ? "shop.Mailer#onOrder" : "http_server_requests");
      }
    }
    return shop;
  }

  private List<String> flags(Setup setup) throws IOException {
    // A heap that grows would differ from shop to shop.
    List<String> flags = new ArrayList<>(List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"));
    flags.addAll(
        switch (setup) {
          case BARE, ACTUATOR -> List.<String>of();
          case AGENT, UNDER_TOP, UNDER_TOP_BY_ENDPOINT -> List.of(Processes.agent(""));
          case METERED -> List.of(Processes.agent("metrics=on"));
          case TRACED -> List.of(Processes.agent("trace=" + scratch.resolve("trace.jsonl")));
          case OPEN_TELEMETRY -> openTelemetry();
        });
    return flags;
  }

  /** With its defaults, but it asks no cloud where it runs, and what it exports is thrown away. */
  private List<String> openTelemetry() throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
    collector = server;
    List<String> flags = new ArrayList<>();
    flags.add("-javaagent:" + Project.ROOT.resolve("bench/target/opentelemetry-javaagent.jar"));
    flags.add("-Dotel.exporter.otlp.endpoint=http://127.0.0.1:" + server.getAddress().getPort());
    for (String cloud : List.of("aws", "gcp", "azure", "cloudfoundry")) {
      flags.add("-Dotel.resource.providers." + cloud + ".enabled=false");
    }
    return flags;
  }

  /** Returns once the check is in place. */
  void startCheck() throws IOException, InterruptedException, ExecutionException {
    if (check == null) {
      check = Processes.command("check", get(Setup.AGENT).process.pid(), "--for", "60m");
      check.awaitError("Checking for");
    }
  }

  /** Ends it as Ctrl-C does, and sees that it was watching. */
  private void endCheck() {
    if (check != null) {
      String verdicts = check.terminate().stdout();
      check = null;
      if (verdicts.lines().noneMatch(line -> line.matches(".*Mailer#onOrder.* deliver.*"))) {
        throw new IllegalStateException("The check saw no delivery:\n" + verdicts);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (scratch) {
      endCheck();
    } finally {
      tops.forEach(Child::close);
      running.values().forEach(RunningShop::close);
      if (collector != null) {
        collector.stop(0);
      }
    }
  }
}
