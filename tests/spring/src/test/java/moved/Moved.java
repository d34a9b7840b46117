package moved;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import kit.Contexts;
import kit.Database;
import kit.Journal;
import kit.Signal;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Scope;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Plain Framework, to be run under {@code async=*} with exceptions. */
public final class Moved {
  private static final Semaphore DONE = new Semaphore(0);
  private static final int MANY = 500;

  private Moved() {}

  record Paid() {}

  record Saved() {}

  record Broken() {}

  record Recalled() {}

  record Counted(int number) {}

  record Stored() {}

  static class Request extends Signal {
    boolean vetoed;
  }

  static class Numbered extends Signal {
    final int number;

    Numbered(int number) {
      this.number = number;
    }
  }

  static class Veto {
    @EventListener
    void on(Request request) {
      request.vetoed = true;
    }
  }

  static class Ledger {
    @TransactionalEventListener
    void committed(Paid event) {
      note("committed");
    }

    @EventListener
    void saved(Saved event) {
      note("saved " + TransactionSynchronizationManager.isActualTransactionActive());
      DONE.release();
    }

    @EventListener
    void refreshed(ContextRefreshedEvent event) {
      note("refreshed");
    }
  }

  static class Annotated {
    private final List<Integer> numbers = new ArrayList<>();

    @Async
    @EventListener
    public void recalled(Recalled event) {
      note("recalled");
    }

    @Async
    @EventListener
    public void counted(Counted event) {
      count(numbers, event.number());
    }
  }

  @Scope("prototype")
  static class Prototype implements ApplicationListener<Numbered> {
    private static final List<Integer> NUMBERS = Collections.synchronizedList(new ArrayList<>());

    @Override
    public void onApplicationEvent(Numbered event) {
      count(NUMBERS, event.number);
    }
  }

  private static void count(List<Integer> numbers, int number) {
    numbers.add(number);
    if (numbers.size() == MANY) {
      note("in order " + numbers.equals(IntStream.range(0, MANY).boxed().toList()));
      DONE.release();
    }
  }

  /** From 6.1 its method overrides the interface's. */
  static class Decliner implements ApplicationListener<Request> {
    @Override
    public void onApplicationEvent(Request event) {
      note("decliner");
      DONE.release();
    }

    public boolean supportsAsyncExecution() {
      return false;
    }
  }

  static class Fragile {
    @EventListener
    void on(Broken event) {
      throw new IllegalStateException("broken");
    }

    @EventListener
    void recalled(Recalled event) {
      note("recalled");
    }
  }

  static class Store implements DisposableBean {
    @Autowired JdbcTemplate jdbc;
    @Autowired ApplicationEventPublisher events;

    @EventListener
    void on(Stored event) throws InterruptedException {
      // A slow listener, still at work when the context is closed.
      Thread.sleep(100);
      note("stored " + jdbc.update("insert into items values (2)"));
    }

    /** Publishes after the first drain, and before the second. */
    @EventListener
    void closing(ContextClosedEvent event) {
      events.publishEvent(new Stored());
    }

    @Override
    public void destroy() {
      note("destroyed with " + jdbc.queryForList("select * from items where id = 2").size());
    }
  }

  public static void main(String[] arguments) {
    var context =
        Contexts.start(
            "moved",
            it -> {},
            Database.class,
            Veto.class,
            Ledger.class,
            Annotated.class,
            Prototype.class,
            Decliner.class,
            Store.class);
    Journal.print("start");
    step("commit", () -> Database.publishIn(context, new Paid(), true));
    step("rollback", () -> Database.publishIn(context, new Paid(), false));
    for (int i = 0; i < 2; i++) {
      awaited("leaves " + i, () -> Database.publishIn(context, new Saved(), true));
    }
    awaited(
        "veto",
        () -> {
          Request request = new Request();
          context.publishEvent(request);
          note("vetoed " + request.vetoed);
        });
    step("recalled", () -> context.publishEvent(new Recalled()));
    awaited(
        "annotated",
        () -> IntStream.range(0, MANY).forEach(i -> context.publishEvent(new Counted(i))));
    awaited(
        "prototype",
        () -> IntStream.range(0, MANY).forEach(i -> context.publishEvent(new Numbered(i))));
    for (Executor executor : Arrays.asList(null, context.getBean(Executor.class))) {
      String kind = executor == null ? "handler" : "executor";
      try (var other = Contexts.with(kind, Contexts.multicaster(executor, DONE), Fragile.class)) {
        awaited(kind + " failure", () -> other.publishEvent(new Broken()));
        step(kind + " recalled", () -> other.publishEvent(new Recalled()));
      }
    }
    step(
        "close",
        () -> {
          context.publishEvent(new Stored());
          context.publishEvent(new Stored());
          context.close();
        });
  }

  private static void awaited(String name, Runnable action) {
    step(
        name,
        () -> {
          action.run();
          await(DONE, 1);
        });
  }
}
