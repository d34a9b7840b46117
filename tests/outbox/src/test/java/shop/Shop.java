package shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariDataSource;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Takes orders from stdin. Its arguments are the JDBC URL, the pool's size, and its listeners. */
public final class Shop {
  private final AnnotationConfigApplicationContext context =
      new AnnotationConfigApplicationContext();
  private final Semaphore commit = new Semaphore(0);
  private final JdbcTemplate jdbc;
  private final TransactionTemplate transaction;
  private volatile boolean quiet;
  private List<Thread> load = List.of();

  private Shop(String[] arguments) throws ClassNotFoundException {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(arguments[0]);
    pool.setMaximumPoolSize(Integer.parseInt(arguments[1]));
    pool.setTransactionIsolation(System.getenv("ISOLATION"));
    jdbc = new JdbcTemplate(pool);
    DataSourceTransactionManager manager = new DataSourceTransactionManager(pool);
    transaction = new TransactionTemplate(manager);
    context.registerBean("pool", HikariDataSource.class, () -> pool);
    context.registerBean(JdbcTemplate.class, () -> jdbc);
    context.registerBean(DataSourceTransactionManager.class, () -> manager);
    for (String listener : Arrays.copyOfRange(arguments, 2, arguments.length)) {
      context.register(Class.forName("shop." + listener));
    }
    context.refresh();
  }

  public static void main(String[] arguments) throws Exception {
    Shop shop = new Shop(arguments);
    System.out.println("open");
    shop.serve();
    shop.context.close();
  }

  private void serve() throws IOException, InterruptedException {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] words = line.split(" ", -1);
      int[] numbers = Arrays.stream(words).skip(1).mapToInt(Integer::parseInt).toArray();
      try {
        obey(words[0], numbers);
        System.out.println("did " + line);
      } catch (RuntimeException e) {
        System.out.println("did not " + line + ": " + e.getMessage());
      }
    }
  }

  private void obey(String command, int[] numbers) throws InterruptedException {
    switch (command) {
      case "place" -> place(numbers[0], numbers[1], () -> {});
      case "begin" -> begin(numbers[0], numbers[1]);
      case "commit" -> commit.release();
      case "tell" -> context.publishEvent(new Placed(numbers[0], numbers[0]));
      case "pause" -> context.stop();
      case "resume" -> context.start();
      case "swallow" -> transaction.executeWithoutResult(status -> swallow(numbers[0]));
      case "hold" -> Ledger.HELD.add(numbers[0]);
      case "release" -> Ledger.RELEASE.release();
      case "calm" -> Grump.calm = true;
      case "load" -> load = startLoad(numbers[0], numbers[1]);
      case "quiet" -> {
        quiet = true;
        for (Thread thread : load) {
          thread.join();
        }
      }
      default -> throw new IllegalArgumentException(command);
    }
  }

  private void place(int id, int customer, Runnable beforeCommit) {
    transaction.executeWithoutResult(
        status -> {
          jdbc.update("INSERT INTO orders (id) VALUES (?)", id);
          context.publishEvent(new Placed(id, customer));
          beforeCommit.run();
        });
  }

  private void swallow(int id) {
    jdbc.update("INSERT INTO orders (id) VALUES (?)", id);
    try {
      context.publishEvent(new Placed(id, id));
    } catch (RuntimeException e) {
      System.out.println("swallowed " + e.getMessage());
    }
  }

  /** Leaves a transaction open, after its publication. */
  private void begin(int id, int customer) throws InterruptedException {
    Semaphore published = new Semaphore(0);
    daemon(
        () -> {
          place(
              id,
              customer,
              () -> {
                published.release();
                commit.acquireUninterruptibly();
              });
          System.out.println("committed " + id);
        });
    published.acquire();
  }

  /** Each thread orders without pause for a customer of its own, with rising ids. */
  private List<Thread> startLoad(int firstCustomer, int threads) {
    return IntStream.range(firstCustomer, firstCustomer + threads)
        .mapToObj(customer -> daemon(() -> orderOnAndOn(customer)))
        .toList();
  }

  private void orderOnAndOn(int customer) {
    for (int id = customer * 1_000_000; !quiet; id++) {
      try {
        awaitLedger(id, customer);
        place(id, customer, () -> {});
      } catch (RuntimeException e) {
        System.out.println("lost " + id + ": " + e);
        if (!context.isActive()) {
          return;
        }
      }
    }
  }

  /** Keeps a backlog, but not one that takes a minute to deliver. */
  private void awaitLedger(int id, int customer) {
    String booked = "SELECT COUNT(*) FROM booked WHERE customer = " + customer;
    while (id % 50 == 0
        && !quiet
        && jdbc.queryForObject(booked, Integer.class) + 100 < id % 1_000_000) {
      LockSupport.parkNanos(100_000_000);
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
