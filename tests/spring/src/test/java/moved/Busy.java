package moved;

import static kit.Journal.note;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import kit.Contexts;
import kit.Journal;
import org.springframework.context.ApplicationContext;
import org.springframework.context.event.EventListener;

/** Four threads publish numbered events until stdin ends. */
public class Busy {
  private static final int THREADS = 4;

  private final java.util.concurrent.atomic.AtomicLongArray heard =
      new java.util.concurrent.atomic.AtomicLongArray(THREADS);
  private volatile boolean inOrder = true;
  private volatile boolean moved;

  record Numbered(int publisher, long number) {}

  @EventListener
  void on(Numbered event) {
    if (heard.getAndIncrement(event.publisher()) != event.number()) {
      inOrder = false;
    }
    if (Thread.currentThread().getName().startsWith("eventweaver")) {
      moved = true;
    }
  }

  public static void main(String[] arguments) {
    var context = Contexts.start("busy", it -> {}, Busy.class);
    Busy busy = context.getBean(Busy.class);
    AtomicBoolean over = new AtomicBoolean();
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    List<CompletableFuture<Long>> sent = new ArrayList<>();
    for (int i = 0; i < THREADS; i++) {
      int publisher = i;
      sent.add(CompletableFuture.supplyAsync(() -> publish(context, publisher, over), threads));
    }
    Journal.serve(line -> {});
    over.set(true);
    List<Long> counts = sent.stream().map(CompletableFuture::join).toList();
    threads.shutdown();
    context.close();
    note("in order " + busy.inOrder);
    note("complete " + counts.toString().equals(busy.heard.toString()));
    note("moved " + busy.moved);
    Journal.print("end");
  }

  private static long publish(ApplicationContext context, int publisher, AtomicBoolean over) {
    long number = 0;
    while (!over.get()) {
      context.publishEvent(new Numbered(publisher, number++));
      if (number % 200 == 0) {
        // Leaves the command line a share of the processors.
        java.util.concurrent.locks.LockSupport.parkNanos(1_000_000);
      }
    }
    return number;
  }
}
