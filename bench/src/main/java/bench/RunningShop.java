package bench;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/** The Boot demo on a loopback port, and clients that order there without a pause. */
final class RunningShop implements AutoCloseable {
  static final int CLIENTS = 10;

  private static final String JAR =
      Project.ROOT.resolve("demo/spring/target/shop-spring.jar").toString();
  private static final String OPEN = "The shop is open at ";
  private static final int PATIENCE_MILLIS = 60_000;

  /** What the compiler may take of a warm shop's last four seconds. */
  private static final double SETTLED_SECONDS = 0.15;

  static {
    // Each client keeps its connection, and a failed order is not sent again unseen.
    System.setProperty("http.maxConnections", Integer.toString(CLIENTS));
    System.setProperty("sun.net.http.retryPost", "false");
  }

  final Child process;
  private final URL orders;
  private final LongAdder answered = new LongAdder();

  /** What to measure while the clients order. */
  interface Observer {
    double observe() throws InterruptedException;
  }

  RunningShop(List<String> flags, int mailMillis) throws IOException {
    this(flags, mailMillis, false);
  }

  /** The demo has no Actuator, so Boot's launcher adds that. */
  RunningShop(List<String> flags, int mailMillis, boolean actuator) throws IOException {
    List<String> command = new ArrayList<>(flags);
    command.addAll(actuator ? withActuator() : List.of("-jar", JAR));
    process = Processes.java(command, "--server.port=0", "--mail-millis=" + mailMillis);
    String line = process.await(OPEN);
    orders = URI.create(line.substring(line.indexOf(OPEN) + OPEN.length()) + "/orders").toURL();
  }

  /**
   * Orders until the JIT is all but idle, or the time is up. Mostly with two clients: beside ten,
   * the compiler gets so little time that it takes minutes. But it must see what ten do.
   */
  void warm(Duration limit) throws InterruptedException, ExecutionException {
    long deadline = System.nanoTime() + limit.toNanos();
    double compiled = 0;
    while (System.nanoTime() - deadline < 0) {
      load(Duration.ofSeconds(1));
      underLoad(2, () -> rateOver(Duration.ofSeconds(3)));
      double before = compiled;
      compiled = compilerSeconds();
      if (compiled - before < SETTLED_SECONDS) {
        return;
      }
    }
    System.err.println("A shop's JIT is still at work. Raise --shop-warm.");
  }

  private static List<String> withActuator() {
    return List.of(
        "-Dloader.path="
            + Boot.V4_2.actuatorJars().stream()
                .map(Path::toString)
                .collect(Collectors.joining(",")),
        "-Dmanagement.endpoints.web.exposure.include=prometheus",
        "-cp",
        JAR,
        "org.springframework.boot.loader.launch.PropertiesLauncher");
  }

  /** Fails unless Prometheus would get this text. */
  void requireInScrape(String text) throws IOException {
    URL meters = URI.create(orders.toString()).resolve("/actuator/prometheus").toURL();
    try (InputStream answer = meters.openConnection(Proxy.NO_PROXY).getInputStream()) {
      if (!new String(answer.readAllBytes(), StandardCharsets.UTF_8).contains(text)) {
        throw new IllegalStateException("The shop's meters lack " + text + ".");
      }
    }
  }

  private double compilerSeconds() {
    String table = Processes.jstat("-compiler", process.pid());
    return Double.parseDouble(table.lines().toList().get(1).trim().split(" +", -1)[3]);
  }

  /** Requests a second, after a moment in which the clients get going. */
  double load(Duration time) throws InterruptedException, ExecutionException {
    return underLoad(
        () -> {
          Thread.sleep(Math.min(100, time.toMillis()));
          return rateOver(time);
        });
  }

  double underLoad(Observer observer) throws InterruptedException, ExecutionException {
    return underLoad(CLIENTS, observer);
  }

  private double underLoad(int count, Observer observer)
      throws InterruptedException, ExecutionException {
    AtomicBoolean over = new AtomicBoolean();
    ExecutorService threads = Executors.newFixedThreadPool(count);
    try {
      List<Future<?>> clients = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        clients.add(threads.submit(() -> orderUntil(over)));
      }
      double observed = observer.observe();
      over.set(true);
      for (Future<?> client : clients) {
        client.get();
      }
      return observed;
    } finally {
      over.set(true);
      threads.shutdown();
    }
  }

  double rateOver(Duration time) throws InterruptedException {
    long before = answered.sum();
    long start = System.nanoTime();
    Thread.sleep(time.toMillis());
    return (answered.sum() - before) * 1e9 / (double) (System.nanoTime() - start);
  }

  /** Any answer but a success ends the measurement. */
  private boolean orderUntil(AtomicBoolean over) throws IOException {
    do {
      HttpURLConnection request = (HttpURLConnection) orders.openConnection(Proxy.NO_PROXY);
      request.setRequestMethod("POST");
      request.setReadTimeout(PATIENCE_MILLIS);
      try (InputStream answer = request.getInputStream()) {
        answer.readAllBytes();
      }
      answered.increment();
    } while (!over.get());
    return true;
  }

  @Override
  public void close() {
    // Killed, it would leave Tomcat's directories and its control socket behind.
    process.terminate();
  }
}
