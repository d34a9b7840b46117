import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/** The story that {@code scripts/demo attach} tells. Takes the agent's jar and the shop's. */
public final class AttachDemo {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  private static final String OPEN = "The shop is open at ";
  private static final int CLIENTS = 10;
  private static final int MEASURED_SECONDS = 3;

  private static final int DEFAULT_QUEUE = 1_024;
  private static final Pattern QUEUE = Pattern.compile("\"queue\":(\\d+)");

  private final String agent;
  private final String pid;
  private final URI orders;
  private final Queue<Long> latencies = new ConcurrentLinkedQueue<>();
  private final AtomicInteger failures = new AtomicInteger();
  private final List<String> results = new ArrayList<>();

  private AttachDemo(String agent, long pid, URI orders) {
    this.agent = agent;
    this.pid = Long.toString(pid);
    this.orders = orders;
  }

  public static void main(String[] arguments) throws Exception {
    // By default only five connections are kept for the next request.
    System.setProperty("http.maxConnections", Integer.toString(CLIENTS));
    System.out.println("$ java -jar shop-spring.jar    # with no agent");
    Process shop =
        new ProcessBuilder(JAVA, "-jar", arguments[1], "--server.port=0")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> end(shop)));
    AttachDemo demo =
        new AttachDemo(arguments[0], shop.pid(), URI.create(addressOf(shop) + "/orders"));
    demo.order();
    ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
    try {
      for (int i = 0; i < CLIENTS; i++) {
        clients.execute(demo::orderWithoutPause);
      }
      System.out.println("Ten clients POST to " + demo.orders + " from here on, without a pause.");
      demo.tell();
    } finally {
      clients.shutdownNow();
    }
    System.exit(demo.failures.get() == 0 ? 0 : 1);
  }

  private void tell() throws Exception {
    // A cold JVM would make the shop as written look worse than it is.
    TimeUnit.SECONDS.sleep(MEASURED_SECONDS);
    measure("as written");
    run("attach", pid);
    run("top", pid, "--by", "endpoint");
    run("check", pid, "--for", "3s");
    run("mode", pid, "defer", "shop.Mailer#onOrder");
    fillTheQueue();
    measure("mailer deferred");
    run("top", pid);
    run("detach", pid);
    measure("after the detach");
    System.out.printf("%n%s%nFailed requests: %d%n", String.join("\n", results), failures.get());
  }

  /** Until it is full, the queue flatters the rule: it takes mail faster than workers can send it. */
  private void fillTheQueue() throws Exception {
    long waiting = 0;
    for (long before = -1; waiting > before && waiting < DEFAULT_QUEUE; ) {
      before = waiting;
      String top = output("top", pid, "--json");
      waiting = QUEUE.matcher(top).results().mapToLong(row -> Long.parseLong(row.group(1))).sum();
    }
    System.out.printf(
        "%nThe mailer's queue %s, with %d mails waiting or being sent.%n",
        waiting < DEFAULT_QUEUE ? "has stopped growing" : "is full", waiting);
  }

  /** Of the requests that end in the next few seconds. */
  private void measure(String when) throws InterruptedException {
    latencies.clear();
    long start = System.nanoTime();
    TimeUnit.SECONDS.sleep(MEASURED_SECONDS);
    long[] nanos = latencies.stream().mapToLong(Long::longValue).sorted().toArray();
    double seconds = (System.nanoTime() - start) / 1e9;
    if (nanos.length == 0) {
      throw new IllegalStateException("The shop does not answer.");
    }
    String line =
        "%-18s %4d requests a second; latency: median %3d ms, 99th percentile %3d ms"
            .formatted(
                when + ":",
                Math.round(nanos.length / seconds),
                nanos[nanos.length / 2] / 1_000_000,
                nanos[nanos.length * 99 / 100] / 1_000_000);
    System.out.printf("%n%s%n", line);
    results.add(line);
  }

  private void orderWithoutPause() {
    while (!Thread.currentThread().isInterrupted()) {
      order();
    }
  }

  private void order() {
    long start = System.nanoTime();
    try {
      HttpURLConnection post = (HttpURLConnection) orders.toURL().openConnection(Proxy.NO_PROXY);
      post.setRequestMethod("POST");
      post.setRequestProperty("X-Tenant", "tea-house");
      try (InputStream reply = post.getInputStream()) {
        reply.readAllBytes();
      }
      latencies.add(System.nanoTime() - start);
    } catch (IOException e) {
      failures.incrementAndGet();
    }
  }

  private void run(String... arguments) throws Exception {
    System.out.printf("%n$ java -jar eventweaver.jar %s%n", String.join(" ", arguments));
    System.out.print(output(arguments));
  }

  private String output(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(JAVA, "-jar", agent));
    command.addAll(List.of(arguments));
    // Through a pipe, so that top prints once.
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes());
    if (process.waitFor() != 0) {
      throw new IllegalStateException(arguments[0] + " failed: " + output);
    }
    return output;
  }

  /** Waits for the shop to open, and from then on passes its output through. */
  private static String addressOf(Process shop) throws IOException {
    BufferedReader output = shop.inputReader();
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      System.out.println(line);
      if (line.startsWith(OPEN)) {
        Thread rest = new Thread(() -> output.lines().forEach(System.out::println));
        rest.setDaemon(true);
        rest.start();
        return line.substring(OPEN.length());
      }
    }
    throw new IOException("The shop did not start.");
  }

  private static void end(Process shop) {
    shop.toHandle().destroy();
    shop.onExit().join();
  }
}
