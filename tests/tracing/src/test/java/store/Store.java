package store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.Order;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Semaphore;

/** Takes steps, first from its arguments and then from stdin, and prints each when it is done. */
public final class Store {
  public static final String NASTY = "no \"funds\" \\ <b>\n\033[31m\u202e\u00e9\ud83d\ude00";

  private static final Semaphore GATE = new Semaphore(0);
  private static final Set<Thread> MARKED = new HashSet<>();
  private static final Set<Object> DEPARTMENTS = new HashSet<>();
  private static Mailer mailer;

  public record Placed() {}

  public record Low() {}

  public record Charged() {}

  public record Unheard() {}

  public record Held() {}

  public record Tick() {}

  public record Loop() {}

  public record Echo(int left) {}

  public static class Stock {
    @EventListener
    @Order(1)
    void reserve(Placed event) {
      Events.publishEvent(new Low());
    }

    @EventListener
    void reorder(Low event) {}

    @EventListener
    void count(Tick event) {}

    @EventListener
    void never(Thread event) {}
  }

  public static class Mailer implements AutoCloseable {
    /** The agent first waits for what is queued for this listener. */
    @Override
    public void close() {}

    @EventListener
    @Order(2)
    void send(Placed event) {}

    @EventListener
    void hold(Held event) {
      GATE.acquireUninterruptibly();
    }
  }

  public static class Bank {
    @EventListener
    void charge(Charged event) {
      throw new IllegalStateException(NASTY);
    }

    @EventListener
    void echo(Echo event) {
      if (event.left() > 0) {
        Events.publishEvent(new Echo(event.left() - 1));
      }
    }

    @EventListener
    void loop(Loop event) throws Exception {
      obey();
    }
  }

  /** Keeps the thread that it runs on until it is cleared. */
  public static class Clog {
    static final Semaphore STUCK = new Semaphore(0);
    static final Semaphore CLEARED = new Semaphore(0);

    @EventListener
    void stick(Clog event) {
      STUCK.release();
      CLEARED.acquireUninterruptibly();
    }
  }

  private Store() {}

  public static void main(String[] steps) throws Exception {
    open();
    for (String step : steps) {
      take(step);
    }
    obey();
  }

  private static void open() {
    mailer = new Mailer();
    // An agent that attaches late finds only what is still reachable.
    DEPARTMENTS.addAll(List.of(new Stock(), new Bank()));
  }

  private static void obey() throws Exception {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String step = in.readLine(); step != null; step = in.readLine()) {
      take(step);
    }
  }

  /** A step is a word, or {@code WORD*TIMES}. */
  private static void take(String step) throws Exception {
    String[] parts = step.split("\\*", 2);
    for (int left = parts.length == 1 ? 1 : Integer.parseInt(parts[1]); left > 0; left--) {
      once(parts[0]);
    }
    System.out.println("done " + step);
  }

  private static void once(String word) throws Exception {
    switch (word) {
      case "order" -> Events.publishEvent(new Placed());
      case "unheard" -> Events.publishEvent(new Unheard());
      case "hold" -> Events.publishEvent(new Held());
      case "release" -> GATE.release();
      case "clog" -> {
        Events.publishEvent(new Clog());
        Clog.STUCK.acquire();
      }
      case "clear" -> Clog.CLEARED.release();
      case "close" -> mailer.close();
      case "gc" -> System.gc();
      case "exit" -> System.exit(0);
      case "tick" -> Events.publishEvent(new Tick());
      case "loop" -> Events.publishEvent(new Loop());
      case "echo" -> Events.publishEvent(new Echo(70));
      case "charge" -> charge();
      case "crowd" -> crowd();
      case "hook" ->
          Runtime.getRuntime()
              .addShutdownHook(new Thread(() -> Events.publishEvent(new Low()), "hook"));
      case "mark" -> MARKED.addAll(Thread.getAllStackTraces().keySet());
      case "settle" -> settle();
      default -> throw new IllegalArgumentException(word);
    }
  }

  private static void charge() {
    try {
      Events.publishEvent(new Charged());
    } catch (IllegalStateException expected) {
      System.out.println("declined");
    }
  }

  /** Waits for the threads that began since the mark, and names those that do not end. */
  private static void settle() throws InterruptedException {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (!MARKED.contains(thread) && !thread.getName().equals("Attach Listener")) {
        thread.join(5_000);
        if (thread.isAlive()) {
          System.out.println("left " + thread.getName());
        }
      }
    }
  }

  /** Four threads place 250 orders each. */
  private static void crowd() throws InterruptedException {
    Thread[] threads = new Thread[4];
    for (int i = 0; i < threads.length; i++) {
      Runnable orders =
          () -> {
            for (int order = 0; order < 250; order++) {
              Events.publishEvent(new Placed());
            }
          };
      threads[i] = new Thread(orders, "buyer-" + i);
      threads[i].start();
    }
    for (Thread thread : threads) {
      thread.join();
    }
  }
}
