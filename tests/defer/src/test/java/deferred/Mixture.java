package deferred;

import dev.eventweaver.Events;
import dev.eventweaver.TransactionScope;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.springframework.context.event.EventListener;

/**
 * Threads, keys, commits, rollbacks and switches of mode, all at once, from one seed. One listener
 * stays deferred, and the other is switched all the time.
 */
public final class Mixture {
  private static final int THREADS = 6;
  private static final int KEYS = 5;
  private static final int ROUNDS = 400;

  /** Its number counts up within its strand. */
  interface Numbered {
    String strand();

    int number();
  }

  record Keyed(String key, String strand, int number) implements Numbered {}

  record Opened(String strand, int number) implements Numbered {}

  record Filed(String strand, int number) implements Numbered {}

  /** What one listener heard, by strand. */
  static final class Log {
    final Map<String, List<Integer>> heard = new ConcurrentHashMap<>();
    private final Set<String> running = ConcurrentHashMap.newKeySet();
    final AtomicInteger overlaps = new AtomicInteger();

    void add(Numbered event) {
      if (!running.add(event.strand())) {
        overlaps.incrementAndGet();
      }
      if (event.number() % 7 == 0) {
        LockSupport.parkNanos(300_000);
      }
      heard
          .computeIfAbsent(
              event.strand(), unused -> Collections.synchronizedList(new ArrayList<>()))
          .add(event.number());
      running.remove(event.strand());
    }
  }

  static final Log STEADY = new Log();
  static final Log SWITCHED = new Log();

  static class SpringSteady {
    @EventListener
    void keyed(Keyed event) {
      STEADY.add(event);
    }

    @EventListener
    void open(Opened event) {
      STEADY.add(event);
    }

    @EventListener
    void file(Filed event) {
      STEADY.add(event);
    }
  }

  static class SpringSwitched {
    @EventListener
    void on(Numbered event) {
      SWITCHED.add(event);
    }
  }

  static class CoreSteady implements AutoCloseable {
    @dev.eventweaver.EventListener
    void keyed(Keyed event) {
      STEADY.add(event);
    }

    @dev.eventweaver.EventListener
    void open(Opened event) {
      STEADY.add(event);
    }

    @dev.eventweaver.EventListener
    void file(Filed event) {
      STEADY.add(event);
    }

    @Override
    public void close() {}
  }

  static class CoreSwitched implements AutoCloseable {
    @dev.eventweaver.EventListener
    void on(Numbered event) {
      SWITCHED.add(event);
    }

    @Override
    public void close() {}
  }

  private static final Map<String, AtomicInteger> NUMBERS = new ConcurrentHashMap<>();
  private static final Map<String, List<Integer>> COMMITTED = new ConcurrentHashMap<>();
  private static Shop shop;

  private Mixture() {}

  public static void main(String[] arguments) throws Exception {
    long seed = Long.parseLong(arguments[1]);
    shop =
        arguments[0].equals("spring")
            ? new Shop(3, false).with(SpringSteady.class, SpringSwitched.class)
            : null;
    List<AutoCloseable> ends =
        shop != null ? List.of(shop::stop) : List.of(new CoreSteady(), new CoreSwitched());
    AtomicInteger switches = new AtomicInteger();
    AtomicBoolean done = new AtomicBoolean();
    Thread switcher =
        Self.start(
            "switcher",
            () -> {
              Random random = new Random(seed);
              while (!done.get()) {
                Self.mode(
                    List.of("defer", "defer", "async", "sync", "reset").get(random.nextInt(5)),
                    "*Switched");
                switches.incrementAndGet();
              }
              return null;
            });
    Object[] locks = Stream.generate(Object::new).limit(KEYS).toArray();
    Self.onThreads(
        THREADS,
        thread -> {
          Random random = new Random(seed * 31 + thread);
          for (int round = 0; round < ROUNDS || switches.get() < 60; round++) {
            if (random.nextBoolean()) {
              unitOfWork("thread " + thread, false, random);
              continue;
            }
            int key = random.nextInt(KEYS);
            // As a row lock would, this gives one key's transactions an order.
            synchronized (locks[key]) {
              unitOfWork("key " + key, true, random);
            }
          }
        });
    done.set(true);
    switcher.join();
    for (AutoCloseable end : ends) {
      end.close();
    }
    System.out.println("> strands: " + COMMITTED.size());
    System.out.println(
        "> steady heard just what was committed, in order: " + STEADY.heard.equals(COMMITTED));
    System.out.println(
        "> switched heard all that was committed, once and in order: "
            + COMMITTED.keySet().stream().allMatch(Mixture::isWhole));
    System.out.println("> overlaps: " + (STEADY.overlaps.get() + SWITCHED.overlaps.get()));
  }

  /** While it is not deferred, it also hears what is rolled back afterwards. */
  private static boolean isWhole(String strand) {
    List<Integer> heard = SWITCHED.heard.get(strand);
    return heard.equals(List.copyOf(new TreeSet<>(heard)))
        && new HashSet<>(heard).containsAll(COMMITTED.get(strand));
  }

  private static void unitOfWork(String strand, boolean keyed, Random random) {
    int kind = random.nextInt(4);
    List<Integer> numbers = new ArrayList<>();
    Runnable publishing =
        () -> {
          for (int i = random.nextInt(3); i >= 0; i--) {
            int number =
                NUMBERS.computeIfAbsent(strand, unused -> new AtomicInteger()).incrementAndGet();
            Object event =
                keyed
                    ? new Keyed(strand, strand, number)
                    : random.nextBoolean() ? new Opened(strand, number) : new Filed(strand, number);
            numbers.add(number);
            if (shop != null) {
              shop.publish(event);
            } else {
              Events.publishEvent(event);
            }
          }
        };
    if (kind == 0) {
      publishing.run();
    } else {
      inTransaction(publishing, kind != 1);
    }
    if (kind != 1) {
      COMMITTED.computeIfAbsent(strand, unused -> new ArrayList<>()).addAll(numbers);
    }
  }

  private static void inTransaction(Runnable work, boolean commits) {
    if (shop != null) {
      shop.transaction(
          status -> {
            work.run();
            if (!commits) {
              status.setRollbackOnly();
            }
          });
      return;
    }
    try (var scope = TransactionScope.begin()) {
      work.run();
      if (commits) {
        scope.commit();
      }
    }
  }
}
