package deferred;

import static org.springframework.transaction.TransactionDefinition.PROPAGATION_NESTED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRES_NEW;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.reactive.TransactionContext;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Prints, for each way that a transaction can go, what the deferred listeners heard. */
public final class Transactions {
  record Note(String text) {}

  record Phased(String text) {}

  record Placed(int id) {}

  record Flush(CountDownLatch done) {}

  private static final List<String> HEARD = Collections.synchronizedList(new ArrayList<>());
  private static Shop shop;

  static class Clerk {
    @EventListener
    void note(Note note) {
      hear(note.text());
    }

    @EventListener
    void placed(Placed event) {
      hear("sees " + shop.count("orders"));
    }

    @TransactionalEventListener
    void committed(Phased event) {
      hear("committed " + event.text());
    }

    @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
    void rolledBack(Phased event) {
      hear("rolled back " + event.text());
    }

    @TransactionalEventListener(phase = TransactionPhase.AFTER_COMPLETION, fallbackExecution = true)
    void completed(Phased event) {
      hear("completed " + event.text());
    }

    @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
    void veto(Phased event) {
      hear("before " + event.text());
    }

    /** It is in the same strand of the same object, and so comes after all else. */
    @EventListener
    void flush(Flush event) {
      event.done().countDown();
    }

    private static void hear(String what) {
      HEARD.add(what + (Self.onWorker() ? "" : " (inline)"));
    }
  }

  private Transactions() {}

  public static void main(String[] arguments) throws Exception {
    boolean jpa = arguments[0].equals("jpa");
    shop = new Shop(4, jpa).with(Clerk.class);
    step("none", () -> note("a"));
    step(
        "commit",
        () ->
            shop.transaction(
                status -> {
                  shop.jdbc.update("insert into orders values(1)");
                  note("a");
                  shop.publish(new Placed(1));
                  HEARD.add("published");
                }));
    step(
        "rollback",
        () ->
            shop.transaction(
                status -> {
                  note("a");
                  status.setRollbackOnly();
                }));
    step(
        "requires new",
        () ->
            shop.transaction(
                outer -> {
                  note("outer");
                  shop.transaction(PROPAGATION_REQUIRES_NEW, inner -> note("inner"));
                  note("outer again");
                  outer.setRollbackOnly();
                }));
    step(
        "requires new fails",
        () ->
            shop.transaction(
                outer -> {
                  note("outer");
                  shop.transaction(
                      PROPAGATION_REQUIRES_NEW,
                      inner -> {
                        note("inner");
                        inner.setRollbackOnly();
                      });
                  note("outer again");
                }));
    callbacks();
    phases();
    step(
        "commit fails",
        () ->
            shop.transaction(
                status -> {
                  note("a");
                  shop.jdbc.execute((ConnectionCallback<Void>) Transactions::cutOff);
                }));
    step(
        "reactive",
        () -> {
          for (int i = 0; i < 2; i++) {
            shop.publish(new PayloadApplicationEvent<>(reactiveTransaction(), new Note("a")));
          }
        });
    if (!jpa) {
      savepoints();
    }
    shop.stop();
  }

  private static void callbacks() {
    for (boolean commits : List.of(true, false)) {
      step(
          "callbacks " + commits,
          () ->
              shop.transaction(
                  status -> {
                    TransactionSynchronizationManager.registerSynchronization(
                        new TransactionSynchronization() {
                          @Override
                          public void beforeCommit(boolean readOnly) {
                            note("beforeCommit");
                          }

                          @Override
                          public void beforeCompletion() {
                            note("beforeCompletion");
                          }

                          @Override
                          public void afterCommit() {
                            note("afterCommit");
                          }

                          @Override
                          public void afterCompletion(int outcome) {
                            note("afterCompletion");
                          }
                        });
                    note("body");
                    if (!commits) {
                      status.setRollbackOnly();
                    }
                  }));
    }
  }

  /** The order of two methods for one event is Spring's, and not the same in every run. */
  private static void phases() {
    sortedStep("phases commit", () -> shop.transaction(status -> shop.publish(new Phased("a"))));
    sortedStep(
        "phases rollback",
        () ->
            shop.transaction(
                status -> {
                  shop.publish(new Phased("a"));
                  status.setRollbackOnly();
                }));
    sortedStep("phases none", () -> shop.publish(new Phased("a")));
  }

  private static void savepoints() {
    step(
        "nested",
        () ->
            shop.transaction(
                outer -> {
                  shop.transaction(
                      PROPAGATION_NESTED,
                      first -> {
                        note("lost early");
                        first.setRollbackOnly();
                      });
                  note("before");
                  shop.transaction(
                      PROPAGATION_NESTED,
                      kept -> {
                        note("kept");
                        shop.transaction(
                            PROPAGATION_NESTED,
                            inner -> {
                              shop.transaction(PROPAGATION_NESTED, innermost -> note("lost deep"));
                              inner.setRollbackOnly();
                            });
                      });
                  note("after");
                }));
    step(
        "savepoint",
        () ->
            shop.transaction(
                status -> {
                  note("before");
                  Object savepoint = status.createSavepoint();
                  note("lost");
                  status.rollbackToSavepoint(savepoint);
                  note("after");
                }));
  }

  private static Void cutOff(Connection connection) throws SQLException {
    connection.createStatement().execute("insert into orders values(2)");
    connection.unwrap(org.h2.jdbc.JdbcConnection.class).close();
    shop.pool.getHikariPoolMXBean().softEvictConnections();
    return null;
  }

  private static Object reactiveTransaction() {
    try {
      var constructor = TransactionContext.class.getDeclaredConstructor();
      constructor.setAccessible(true);
      TransactionContext transaction = constructor.newInstance();
      transaction.setActualTransactionActive(true);
      return transaction;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no context", e);
    }
  }

  private static void note(String text) {
    shop.publish(new Note(text));
  }

  private static void step(String name, Runnable work) {
    System.out.println("> " + name + ": " + run(work));
  }

  private static void sortedStep(String name, Runnable work) {
    System.out.println("> " + name + ": " + run(work).stream().sorted().toList());
  }

  private static List<String> run(Runnable work) {
    HEARD.clear();
    try {
      work.run();
    } catch (RuntimeException e) {
      HEARD.add("threw");
    }
    Flush flush = new Flush(new CountDownLatch(1));
    shop.publish(flush);
    Self.await(flush.done());
    return List.copyOf(HEARD);
  }
}
