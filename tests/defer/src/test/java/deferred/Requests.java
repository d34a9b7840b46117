package deferred;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.EventListener;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** A web application with a single request thread, and a session open in the view. */
@EnableAutoConfiguration
@RestController
public class Requests {
  record Opened(int request) {}

  record Filed(int request) {}

  private static final int TOGETHER = 4;
  private static final int ALL = 150;
  private static final CountDownLatch BEGUN = new CountDownLatch(TOGETHER);
  private static final Set<Integer> OPENED = ConcurrentHashMap.newKeySet();
  private static final AtomicInteger IN_ORDER = new AtomicInteger();

  private final ApplicationEventPublisher events;
  private final TransactionTemplate transactions;

  Requests(ApplicationEventPublisher events, TransactionTemplate transactions) {
    this.events = events;
    this.transactions = transactions;
  }

  @GetMapping("/")
  String serve(@RequestParam("n") int n) {
    transactions.executeWithoutResult(status -> events.publishEvent(new Opened(n)));
    events.publishEvent(new Filed(n));
    return "ok";
  }

  /** The first requests must all be here at once, though one thread has served them. */
  @EventListener
  void open(Opened event) throws InterruptedException {
    BEGUN.countDown();
    Self.await(BEGUN);
    Thread.sleep(40);
    OPENED.add(event.request());
  }

  @EventListener
  void file(Filed event) {
    IN_ORDER.addAndGet(OPENED.contains(event.request()) ? 1 : 0);
  }

  public static void main(String[] arguments) throws Exception {
    var context =
        SpringApplication.run(
            Requests.class,
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--server.tomcat.threads.max=1",
            "--server.tomcat.threads.min-spare=1",
            "--logging.level.root=error");
    String port = context.getEnvironment().getProperty("local.server.port");
    HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    int mostBehind = 0;
    for (int n = 0; n < ALL; n++) {
      client.send(
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/?n=" + n)).build(),
          HttpResponse.BodyHandlers.discarding());
      mostBehind = Math.max(mostBehind, n - OPENED.size());
    }
    context.close();
    System.out.println("> in order: " + IN_ORDER);
    System.out.println("> most behind: " + mostBehind);
  }
}
