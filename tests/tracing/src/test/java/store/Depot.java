package store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.concurrent.Semaphore;
import org.library.Announcer;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;

/** A Spring application whose listeners hang. It takes steps as {@link Store} does. */
@EnableAsync
public class Depot {
  private static final Semaphore ARRIVED = new Semaphore(0);
  private static final Semaphore DOCK = new Semaphore(0);
  private static final Semaphore NEVER = new Semaphore(0);

  public record Truck() {}

  public record Ship() {}

  public record Train() {}

  public static class Yard {
    @EventListener
    public void unload(Truck truck) {
      waitAt(DOCK);
    }

    @Async
    @EventListener
    public void moor(Ship ship) {
      waitAt(NEVER);
    }

    @EventListener
    public void shunt(Train train) {
      waitAt(NEVER);
    }

    private static void waitAt(Semaphore place) {
      ARRIVED.release();
      place.acquireUninterruptibly();
    }
  }

  public static void main(String[] none) throws Exception {
    var context = new AnnotationConfigApplicationContext(Depot.class, Yard.class);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    Thread truck = new Thread(() -> context.publishEvent(new Truck()), "truck");
    for (String step = in.readLine(); step != null; step = in.readLine()) {
      switch (step) {
        case "truck" -> truck.start();
        case "ship" -> context.publishEvent(new Ship());
        case "train" -> new Thread(() -> Announcer.announce(context, new Train()), "train").start();
        case "free" -> {
          DOCK.release();
          truck.join();
          ARRIVED.release();
        }
        default -> throw new IllegalArgumentException(step);
      }
      ARRIVED.acquire();
      System.out.println("done " + step);
    }
    System.exit(0);
  }
}
