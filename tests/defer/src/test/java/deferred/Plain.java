package deferred;

import dev.eventweaver.ContextClosedEvent;
import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.GenericApplicationContext;
import dev.eventweaver.TransactionPhase;
import dev.eventweaver.TransactionScope;
import dev.eventweaver.TransactionalEventListener;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Programs on core alone; the argument names one. */
@SuppressWarnings({"UnusedMethod", "UnusedVariable", "DoNotCallSuggester"}) // Called by reflection.
public final class Plain {
  record Job(Object id, Runnable work) {}

  record Step(Runnable work) {}

  record Echo() {}

  record Phased(String text) {}

  static final class Broken {
    Object getId() {
      throw new IllegalStateException("no id yet");
    }
  }

  private static final AtomicInteger HEARD = new AtomicInteger();

  static class Moved implements AutoCloseable {
    @EventListener
    void job(Job job) {
      job.work().run();
      HEARD.incrementAndGet();
    }

    @EventListener({Step.class, Echo.class, Broken.class})
    void step(Object event) {
      if (event instanceof Echo) {
        Events.publishEvent(event);
        return;
      }
      if (event instanceof Step step) {
        step.work().run();
      }
      HEARD.incrementAndGet();
    }

    @TransactionalEventListener
    void committed(Phased event) {
      say("committed " + event.text() + ", on a worker: " + Self.onWorker());
    }

    @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
    void rolledBack(Phased event) {
      say("rolled back " + event.text() + ", on a worker: " + Self.onWorker());
    }

    @Override
    public void close() {}
  }

  private Plain() {}

  public static void main(String[] arguments) throws Exception {
    Moved listener = new Moved();
    switch (arguments[0]) {
      case "parallel" -> parallel();
      case "crowd" -> crowd();
      case "backlog" -> backlog();
      case "keys" -> {
        for (int i = 0; i < 1_000_000; i++) {
          Events.publishEvent(new Job(i, () -> {}));
        }
      }
      case "badKeys" -> {
        for (int i = 0; i < 3; i++) {
          Events.publishEvent(new Job(null, () -> {}));
          Events.publishEvent(new Broken());
        }
      }
      case "inherits" -> inherits();
      case "phases" -> phases();
      case "lock" -> lock();
      case "join" ->
          Events.publishEvent(new Step(() -> Events.publishEventAsync(new Step(() -> {})).join()));
      case "cycle" -> cycle();
      case "slow" ->
          Self.onThreads(
              4,
              thread -> {
                for (int i = 0; i < 25; i++) {
                  Events.publishEvent(new Step(() -> LockSupport.parkNanos(10_000_000)));
                }
              });
      case "context" -> context();
      case "exit" -> {
        exitWhileBusy();
        return;
      }
      case "detach" -> detach();
      default -> throw new IllegalArgumentException(arguments[0]);
    }
    if (arguments.length > 1) {
      Self.until(() -> HEARD.get() >= Integer.parseInt(arguments[1]));
    }
    listener.close();
    say("heard " + HEARD);
  }

  /** No delivery ends until all have begun. */
  private static void parallel() {
    CountDownLatch begun = new CountDownLatch(8);
    for (int key = 0; key < 8; key++) {
      Events.publishEvent(
          new Job(
              key,
              () -> {
                begun.countDown();
                Self.await(begun);
              }));
    }
  }

  /** The same, with more publishers than workers and no room: as written, all would run at once. */
  private static void crowd() throws InterruptedException {
    CountDownLatch begun = new CountDownLatch(12);
    Set<String> workers = ConcurrentHashMap.newKeySet();
    AtomicInteger keys = new AtomicInteger();
    AtomicInteger published = new AtomicInteger();
    Self.onThreads(
        10,
        thread -> {
          while (begun.getCount() > 0) {
            Events.publishEvent(
                new Job(
                    keys.incrementAndGet(),
                    () -> {
                      if (Self.onWorker()) {
                        workers.add(Thread.currentThread().getName());
                      }
                      begun.countDown();
                      Self.await(begun);
                    }));
            published.incrementAndGet();
          }
        });
    Self.until(() -> HEARD.get() == published.get());
    say("workers: " + workers.size());
    HEARD.set(0);
  }

  /** The only worker is taken for as long as this thread publishes. */
  private static void backlog() {
    CountDownLatch taken = new CountDownLatch(1);
    CountDownLatch published = new CountDownLatch(1);
    Events.publishEvent(
        new Job(
            "other",
            () -> {
              taken.countDown();
              Self.await(published);
            }));
    Self.await(taken);
    AtomicInteger inOrder = new AtomicInteger();
    for (int i = 0; i < 100; i++) {
      int number = i;
      Events.publishEvent(new Step(() -> inOrder.compareAndSet(number, number + 1)));
    }
    say("within the bound: " + (inOrder.get() >= 96));
    published.countDown();
    Self.until(() -> HEARD.get() == 101);
    say("in order: " + inOrder);
  }

  /** What a deferred listener publishes follows what its strand has already. */
  private static void inherits() {
    CountDownLatch published = new CountDownLatch(1);
    Events.publishEvent(
        new Job(
            "order",
            () -> {
              Self.await(published);
              Events.publishEvent(new Step(() -> say("third")));
              say("first");
            }));
    Events.publishEvent(new Job("order", () -> say("second")));
    published.countDown();
  }

  private static void phases() {
    Events.publishEvent(new Phased("outside"));
    try (var scope = TransactionScope.begin()) {
      Events.publishEvent(new Phased("a"));
      // The future cannot wait for the commit, which comes after it.
      Events.publishEventAsync(new Step(() -> say("step"))).join();
      say("committing");
      scope.commit();
    }
    try (var scope = TransactionScope.begin()) {
      Events.publishEvent(new Phased("b"));
      Events.publishEvent(new Step(() -> say("never")));
    }
  }

  private static void lock() {
    Object lock = new Object();
    synchronized (lock) {
      for (int i = 0; i < 200; i++) {
        Events.publishEvent(
            new Step(
                () -> {
                  synchronized (lock) {
                    lock.notifyAll();
                  }
                }));
      }
    }
  }

  /** One listener hears both the cycle and bystanders with the same cause. */
  private static void cycle() {
    class Root {
      @EventListener
      void on(String start) {
        Events.publishEvent(new Echo());
        say("started");
        new java.util.Scanner(System.in, java.nio.charset.StandardCharsets.UTF_8).nextLine();
        for (int i = 0; i < 100; i++) {
          Events.publishEvent(new Step(() -> {}));
        }
      }
    }
    Events.register(new Root());
    Events.publishEvent("start");
  }

  private static void context() {
    GenericApplicationContext context = new GenericApplicationContext();
    context.refresh();
    AtomicInteger done = new AtomicInteger();
    class MovedBean
        implements dev.eventweaver.ApplicationListener<
            dev.eventweaver.PayloadApplicationEvent<String>> {
      @Override
      public void onApplicationEvent(dev.eventweaver.PayloadApplicationEvent<String> event) {
        LockSupport.parkNanos(5_000_000);
        done.incrementAndGet();
      }
    }
    class MovedRelay
        implements dev.eventweaver.ApplicationListener<
            dev.eventweaver.PayloadApplicationEvent<Integer>> {
      @Override
      public void onApplicationEvent(dev.eventweaver.PayloadApplicationEvent<Integer> event) {
        LockSupport.parkNanos(2_000_000);
        context.publishEvent("work");
      }
    }
    context.addApplicationListener(new MovedRelay());
    context.addApplicationListener(new MovedBean());
    context.addApplicationListener((ContextClosedEvent closed) -> say("at the close: " + done));
    for (int i = 0; i < 30; i++) {
      context.publishEvent(i);
    }
    context.close();
  }

  /**
   * A daemon that never stops must not hold the exit, and what was published before it is heard.
   */
  private static void exitWhileBusy() {
    Thread daemon =
        new Thread(
            () -> {
              while (true) {
                Events.publishEvent(new Step(() -> LockSupport.parkNanos(1_000_000)));
              }
            });
    daemon.setDaemon(true);
    daemon.start();
    Self.until(() -> HEARD.get() > 50);
    for (int i = 0; i < 20; i++) {
      Events.publishEvent(new Step(() -> LockSupport.parkNanos(1_000_000)));
    }
    Events.publishEvent(new Step(() -> say("last")));
  }

  /** It leaves while queues are full and transactions are open. */
  private static void detach() throws InterruptedException {
    AtomicBoolean detached = new AtomicBoolean();
    AtomicInteger published = new AtomicInteger();
    AtomicInteger heard = new AtomicInteger();
    AtomicInteger outOfOrder = new AtomicInteger();
    class MovedByHand {
      @EventListener
      void on(Runnable work) {
        work.run();
      }
    }
    Events.register(new MovedByHand());
    Thread operator =
        Self.start(
            "operator",
            () -> {
              Self.until(() -> published.get() > 200);
              Self.ask("{'command':'detach'}");
              detached.set(true);
              return null;
            });
    Self.onThreads(
        4,
        thread -> {
          AtomicInteger expected = new AtomicInteger();
          for (int i = 0; !detached.get(); i++) {
            int number = i;
            try (var scope = TransactionScope.begin()) {
              Events.publishEvent(
                  (Runnable)
                      () -> {
                        LockSupport.parkNanos(200_000);
                        outOfOrder.addAndGet(expected.getAndIncrement() == number ? 0 : 1);
                        heard.incrementAndGet();
                      });
              scope.commit();
            }
            published.incrementAndGet();
          }
        });
    operator.join();
    say("lost " + (published.get() - heard.get()) + ", out of order " + outOfOrder);
  }

  private static void say(String line) {
    System.out.println("> " + line);
  }
}
