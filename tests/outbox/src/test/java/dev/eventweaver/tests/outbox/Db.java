package dev.eventweaver.tests.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A fresh database with the shop's tables, and the shops that a test starts on it. */
final class Db implements AutoCloseable {
  static final String OUTBOX = "eventweaver_outbox";
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  String url;

  /** The level at which the shops' pools hand out connections. */
  String isolation = "TRANSACTION_READ_COMMITTED";

  private final Vendor vendor;
  private final JdbcTemplate jdbc;
  private final List<Child> children = new ArrayList<>();

  Db(Vendor vendor) {
    this.vendor = vendor;
    url = vendor.newDatabase();
    if (vendor == Vendor.MARIADB || vendor == Vendor.MYSQL) {
      isolation = "TRANSACTION_REPEATABLE_READ";
    }
    jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
    run("CREATE TABLE orders (id INT PRIMARY KEY)");
    run("CREATE TABLE noted (id INT)");
    run(
        "CREATE TABLE booked (seq %s PRIMARY KEY, id INT, customer INT, pid BIGINT)"
            .formatted(vendor.counter));
  }

  static Jvm withDrivers(Jvm jvm) {
    return jvm.classPath(
        Project.locationOf(org.postgresql.Driver.class),
        Project.locationOf(org.mariadb.jdbc.Driver.class),
        Project.locationOf(com.mysql.cj.jdbc.Driver.class));
  }

  void connectShopsAs(String user) {
    url = url.replace("user=" + vendor.user, "user=" + user);
  }

  /** Starts a shop, without waiting for it to open. */
  Child launch(String options, int pool, String... listeners) {
    return launch(Project.AGENT, options, pool, listeners);
  }

  Child launch(Path agent, String options, int pool, String... listeners) {
    Child shop =
        withDrivers(vendor.boot.jvm())
            .env("ISOLATION", isolation)
            .flags("-javaagent:" + agent + "=" + options)
            .start(
                Stream.concat(Stream.of("shop.Shop", url, "" + pool), Stream.of(listeners))
                    .toArray(String[]::new));
    children.add(shop);
    return shop;
  }

  Child shop(String options, int pool, String... listeners) {
    Child shop = launch(options, pool, listeners);
    shop.await("open");
    return shop;
  }

  /** Has a fixture carry out commands. */
  static void tell(Child child, String... commands) {
    for (String command : commands) {
      assertThat(ask(child, command)).isEqualTo("did " + command);
    }
  }

  static String ask(Child child, String command) {
    child.send(command);
    return child.await("did ");
  }

  static Result cli(String... arguments) {
    return Jvm.onCurrentJdk().cli(arguments);
  }

  void run(String sql) {
    jdbc.execute(sql);
  }

  List<Integer> numbers(String query) {
    return jdbc.queryForList(query, Integer.class);
  }

  List<String> texts(String query) {
    return jdbc.queryForList(query, String.class);
  }

  /** Counts the rows of a table, which a WHERE may follow. */
  int count(String rows) {
    return numbers("SELECT COUNT(*) FROM " + rows).get(0);
  }

  List<Integer> booked() {
    return numbers("SELECT id FROM booked ORDER BY seq");
  }

  void awaitEmpty() {
    await(OUTBOX, 0, 0);
  }

  void await(String rows, int count) {
    await(rows, count, count);
  }

  void awaitAtLeast(String rows, int count) {
    await(rows, count, Integer.MAX_VALUE);
  }

  /** A database announces nothing, so this asks until the answer is right. */
  private void await(String rows, int least, int most) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (int now = count(rows); now < least || now > most; now = count(rows)) {
      if (System.nanoTime() - deadline > 0) {
        List<Result> output = children.stream().map(Child::terminate).toList();
        throw new AssertionError(rows + " has " + now + " rows, not " + least + "\n" + output);
      }
      LockSupport.parkNanos(100_000_000);
    }
  }

  /** Every order is booked once, nothing else is, and each customer's are in order. */
  void assertAllBookedOnceInOrder() {
    assertThat(numbers("SELECT id FROM booked ORDER BY customer, seq"))
        .isNotEmpty()
        .isEqualTo(numbers("SELECT id FROM orders ORDER BY id"));
  }

  @Override
  public void close() {
    children.forEach(Child::close);
  }
}
