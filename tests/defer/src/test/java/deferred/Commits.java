package deferred;

import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRES_NEW;

import com.zaxxer.hikari.HikariDataSource;
import dev.eventweaver.Events;
import dev.eventweaver.TransactionScope;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.context.event.EventListener;
import org.springframework.core.Ordered;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ReflectionUtils;

/**
 * Prints what each mode delivers, and in which order, where commits overlap, nest or are not
 * Spring's.
 */
@SuppressWarnings("UnusedMethod") // Called by reflection.
public final class Commits {
  public record Booked(int account, String text) {}

  public record Noted(int account, String text) {}

  private static final String END = "end";
  private static final Map<String, List<String>> HEARD = new TreeMap<>();
  private static final Semaphore ENDS = new Semaphore(0);

  /** Hears of each call on the calling thread's connections, once that has returned. */
  private static final ThreadLocal<Consumer<String>> CALLS =
      ThreadLocal.withInitial(() -> call -> {});

  private static Shop shop;
  private static Thread second = new Thread(() -> {});

  static class Deferred {
    @EventListener
    void on(Booked event) {
      hear("defer", event.text());
    }
  }

  static class PhasedDeferred {
    @TransactionalEventListener(fallbackExecution = true)
    void on(Booked event) {
      hear("phased", event.text());
    }
  }

  static class Stored {
    @EventListener
    void on(Booked event) {
      hear("outbox", event.text());
    }
  }

  static class Durable {
    @EventListener
    void on(Booked event) {
      hear("durable", event.text());
    }
  }

  static class CoreDeferred {
    @dev.eventweaver.EventListener
    void on(Noted event) {
      hear("defer", event.text());
    }
  }

  static class CoreStored {
    @dev.eventweaver.EventListener
    void on(Noted event) {
      hear("outbox", event.text());
    }
  }

  private Commits() {}

  public static void main(String[] arguments) throws Exception {
    shop =
        new Shop(new WatchedPool(), 4, true)
            .with(Deferred.class, PhasedDeferred.class, Stored.class, Durable.class);
    step("none", () -> book("a"));
    overlapping();
    nested();
    jta();
    core();
    shop.stop();
  }

  private static void overlapping() {
    step(
        "overtaken after its commit",
        () ->
            shop.transaction(
                status -> {
                  book("first");
                  after("commit", () -> overtake(Commits::bookSecond));
                }));
    step(
        "overtaken in its flush",
        () ->
            shop.transaction(
                status -> {
                  book("first");
                  call(
                      call(
                          TransactionSynchronizationManager.getResource(
                              shop.context.getBean("entities")),
                          "getEntityManager"),
                      "persist",
                      new Order());
                  after("prepareStatement", () -> overtake(Commits::bookSecond));
                }));
    step(
        "overtaken in its rollback",
        () ->
            shop.transaction(
                status -> {
                  book("first");
                  status.setRollbackOnly();
                  after("rollback", () -> overtake(Commits::bookSecond));
                }));
  }

  private static void bookSecond(Runnable committed) {
    after("commit", committed);
    shop.transaction(status -> book("second"));
  }

  private static void nested() {
    step("rolled back after a commit", () -> bookAfterCompletion(PROPAGATION_REQUIRES_NEW, false));
    step("committed after a commit", () -> bookAfterCompletion(PROPAGATION_REQUIRES_NEW, true));
    step("joined after a commit", () -> bookAfterCompletion(PROPAGATION_REQUIRED, true));
  }

  private static void bookAfterCompletion(int propagation, boolean commits) {
    shop.transaction(
        outer -> {
          TransactionSynchronizationManager.registerSynchronization(
              new TransactionSynchronization() {
                @Override
                public int getOrder() {
                  return Ordered.HIGHEST_PRECEDENCE;
                }

                @Override
                public void afterCompletion(int outcome) {
                  shop.transaction(
                      propagation,
                      inner -> {
                        book("inner");
                        if (!commits) {
                          inner.setRollbackOnly();
                        }
                      });
                }
              });
          book("outer");
        });
  }

  /** By name, as JTA is in another package from Boot 3 on. */
  private static void jta() throws ReflectiveOperationException {
    Object container =
        Class.forName("com.arjuna.ats.jta.TransactionManager")
            .getMethod("transactionManager")
            .invoke(null);
    JtaTransactionManager spring = new JtaTransactionManager();
    new BeanWrapperImpl(spring).setPropertyValue("transactionManager", container);
    spring.afterPropertiesSet();
    for (String end : List.of("rollback", "commit")) {
      step(
          "outer " + end,
          () -> {
            call(container, "begin");
            for (String text : List.of("a", "b", "c")) {
              new TransactionTemplate(spring).executeWithoutResult(status -> book(text));
            }
            call(container, end);
          });
    }
  }

  private static void core() {
    new CoreDeferred();
    new CoreStored();
    coreStep(
        "core overtaken",
        () -> note("first", () -> overtake(committed -> note("second", committed))));
    coreStep(
        "core commit fails",
        () -> {
          var open =
              TransactionScope.begin(
                  () -> {
                    throw new IllegalStateException();
                  },
                  () -> {});
          Events.publishEvent(new Noted(1, "first"));
          try {
            open.commit();
          } catch (IllegalStateException expected) {
            // The scope is left open until the other's deliveries are done.
            join(
                Self.start(
                    "second",
                    () -> {
                      note("second", () -> {});
                      Events.publishEvent(new Noted(1, END));
                      ENDS.acquireUninterruptibly(2);
                      return null;
                    }));
          }
          open.close();
        });
  }

  private static void note(String text, Runnable commit) {
    try (var scope = TransactionScope.begin(commit::run, () -> {})) {
      Events.publishEvent(new Noted(1, text));
      scope.commit();
    }
  }

  /**
   * Returns once another thread has committed, and has then ended or begun to wait for this one.
   */
  private static void overtake(Consumer<Runnable> transaction) {
    AtomicBoolean committed = new AtomicBoolean();
    Thread other =
        Self.start(
            "second",
            () -> {
              transaction.accept(() -> committed.set(true));
              return null;
            });
    Self.until(
        () ->
            !other.isAlive()
                || (committed.get()
                    && Stream.of(other.getStackTrace())
                        .anyMatch(frame -> frame.getMethodName().equals("awaitTurn"))));
    second = other;
  }

  private static void join(Thread thread) {
    Self.until(() -> !thread.isAlive());
  }

  private static void after(String method, Runnable action) {
    CALLS.set(
        call -> {
          if (call.equals(method)) {
            CALLS.remove();
            action.run();
          }
        });
  }

  private static Object call(Object receiver, String name, Object... arguments) {
    Class<?>[] types = Stream.of(arguments).map(each -> Object.class).toArray(Class<?>[]::new);
    return ReflectionUtils.invokeMethod(
        ReflectionUtils.findMethod(receiver.getClass(), name, types), receiver, arguments);
  }

  private static void book(String text) {
    shop.publish(new Booked(1, text));
  }

  private static synchronized void hear(String mode, String text) {
    List<String> heard = HEARD.computeIfAbsent(mode, unused -> new ArrayList<>());
    if (text.equals(END)) {
      ENDS.release();
    } else {
      heard.add(text);
    }
  }

  private static void step(String name, Runnable work) {
    step(name, work, () -> book(END), 4);
  }

  private static void step(String name, Runnable work, Runnable end, int listeners) {
    work.run();
    join(second);
    end.run();
    ENDS.acquireUninterruptibly(listeners);
    System.out.println(
        "> "
            + name
            + ": "
            + (HEARD.values().stream().distinct().count() == 1 ? HEARD.get("defer") : HEARD));
    HEARD.clear();
  }

  private static void coreStep(String name, Runnable work) {
    step(name, work, () -> Events.publishEvent(new Noted(1, END)), 2);
  }

  private static final class WatchedPool extends HikariDataSource {
    @Override
    public Connection getConnection() throws SQLException {
      Connection real = super.getConnection();
      return (Connection)
          Proxy.newProxyInstance(
              Commits.class.getClassLoader(),
              new Class<?>[] {Connection.class},
              (proxy, method, arguments) -> {
                try {
                  Object result = method.invoke(real, arguments);
                  CALLS.get().accept(method.getName());
                  return result;
                } catch (InvocationTargetException e) {
                  throw e.getCause();
                }
              });
    }
  }
}
