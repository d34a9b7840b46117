import java.io.BufferedReader;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The story that {@code scripts/demo attach} tells. Takes the agent's jar and the shop's. */
public final class AttachDemo {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  private static final String OPEN = "The shop is open at ";

  /** A moved listener takes one event at a time, and the shop's mailer manages five a second. */
  private static final long ORDER_EVERY_MILLIS = 250;

  private static final int SAMPLE = 12;

  private final String agent;
  private final String pid;
  private final BlockingQueue<Request> requests = new LinkedBlockingQueue<>();
  private final AtomicInteger failures = new AtomicInteger();

  private record Request(long start, long nanos) {}

  private AttachDemo(String agent, long pid) {
    this.agent = agent;
    this.pid = Long.toString(pid);
  }

  public static void main(String[] arguments) throws Exception {
    System.out.println("$ java -jar shop-spring.jar    # with no agent");
    Process shop =
        new ProcessBuilder(JAVA, "-jar", arguments[1], "--server.port=0")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> end(shop)));
    ScheduledExecutorService customers = Executors.newSingleThreadScheduledExecutor();
    try {
      URI orders = URI.create(addressOf(shop) + "/orders");
      AttachDemo demo = new AttachDemo(arguments[0], shop.pid());
      demo.order(orders);
      customers.scheduleAtFixedRate(
          () -> demo.order(orders), 0, ORDER_EVERY_MILLIS, TimeUnit.MILLISECONDS);
      System.out.println("Four orders a second go to POST " + orders + " from here on.");
      demo.tell();
    } finally {
      customers.shutdownNow();
    }
  }

  private void tell() throws Exception {
    String before = latency("before");
    run("attach", pid);
    run("listeners", pid);
    run("top", pid);
    run("mode", pid, "async", "shop.Mailer#onOrder");
    String moved = latency("with the mailer moved");
    run("tail", pid, "-n", "1");
    run("detach", pid);
    String after = latency("after the detach");
    System.out.printf("%n%s%n%s%n%s%nFailed requests: %d%n", before, moved, after, failures.get());
  }

  /** Of the next requests to start. */
  private String latency(String when) throws InterruptedException {
    long since = System.nanoTime();
    List<Long> nanos = new ArrayList<>();
    while (nanos.size() < SAMPLE) {
      Request request = requests.poll(30, TimeUnit.SECONDS);
      if (request == null) {
        throw new IllegalStateException("The shop does not answer.");
      }
      if (request.start() - since >= 0) {
        nanos.add(request.nanos());
      }
    }
    nanos.sort(null);
    String line =
        "Latency %-22s median %3d ms, max %3d ms"
            .formatted(
                when + ":", nanos.get(SAMPLE / 2) / 1_000_000, nanos.get(SAMPLE - 1) / 1_000_000);
    System.out.printf("%n%s%n", line);
    return line;
  }

  private void order(URI orders) {
    long start = System.nanoTime();
    try {
      HttpURLConnection post = (HttpURLConnection) orders.toURL().openConnection(Proxy.NO_PROXY);
      post.setRequestMethod("POST");
      post.getInputStream().close();
      requests.add(new Request(start, System.nanoTime() - start));
    } catch (IOException e) {
      failures.incrementAndGet();
    }
  }

  private void run(String... arguments) throws Exception {
    System.out.printf("%n$ java -jar eventweaver.jar %s%n", String.join(" ", arguments));
    List<String> command = new ArrayList<>(List.of(JAVA, "-jar", agent));
    command.addAll(List.of(arguments));
    // Through a pipe, so that top prints once.
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    process.getInputStream().transferTo(System.out);
    if (process.waitFor() != 0) {
      throw new IllegalStateException(arguments[0] + " failed.");
    }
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
