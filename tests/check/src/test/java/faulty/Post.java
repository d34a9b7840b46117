package faulty;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.TransactionScope;
import dev.eventweaver.TransactionalEventListener;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * The five faults in a program against core, whose multicaster has an executor unless there is an
 * argument.
 */
public final class Post {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static final Semaphore BEGUN = new Semaphore(0);
  private static final Semaphore CHANGED = new Semaphore(0);

  static final class Letter {
    String status = "new";
  }

  record Sent(Connection connection) {}

  record Stray() {}

  @EventListener
  void stamps(Letter letter) {
    BEGUN.release();
    CHANGED.acquireUninterruptibly();
    System.out.println(letter.status + " for " + TENANT.get());
    BEGUN.release();
  }

  @TransactionalEventListener
  void records(Sent sent) throws SQLException {
    try (Statement statement = sent.connection().createStatement()) {
      statement.execute("insert into letters values (1)");
    }
  }

  @TransactionalEventListener
  void missed(Stray event) {}

  public static void main(String[] arguments) throws Exception {
    new Post();
    ExecutorService executor = Executors.newSingleThreadExecutor();
    Events.multicaster().setTaskExecutor(arguments.length == 0 ? executor : null);
    TENANT.set("acme");
    try (Connection connection =
        DriverManager.getConnection("jdbc:h2:mem:post;INIT=create table letters (id int)")) {
      connection.setAutoCommit(false);
      try (var scope = TransactionScope.begin(connection::commit, connection::rollback)) {
        Letter letter = new Letter();
        Events.publishEvent(letter);
        BEGUN.acquire();
        letter.status = "paid";
        CHANGED.release();
        BEGUN.acquire();
        Events.publishEvent(new Sent(connection));
        scope.commit();
      }
    }
    Events.publishEvent(new Stray());
    executor.submit(() -> {}).get();
    executor.shutdown();
    System.out.println("done");
    System.in.readAllBytes();
  }
}
