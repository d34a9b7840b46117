package releases;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import kit.Contexts;
import kit.Database;
import kit.Erased;
import kit.Signal;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.event.TransactionalEventListener;

/** One listener of each kind, and a transaction that commits and one that rolls back. */
public final class Release {
  private static final Semaphore DONE = new Semaphore(0);

  private Release() {}

  static class Placed extends Signal {}

  static class Listeners {
    @EventListener
    void queued(Placed event) {
      note("queued");
      DONE.release();
    }

    @EventListener
    void deferred(Placed event) {
      note("deferred");
      DONE.release();
    }

    @Async
    @TransactionalEventListener
    public void afterCommit(Placed event) {
      note("after commit");
      DONE.release();
    }
  }

  static class Smart implements SmartApplicationListener {
    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
      return type == Placed.class;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      note("smart");
    }
  }

  static class Discarded {
    @EventListener
    void on(String event) {}
  }

  static class Refused {
    @EventListener
    void on(String event) {
      note(event);
    }
  }

  public static void main(String[] arguments) {
    try (var context =
        Contexts.start("first", it -> {}, Database.class, Listeners.class, Smart.class)) {
      context.publishEvent(new Erased.Box<>("unheard"));
      step(
          "rollback",
          () -> {
            Database.publishIn(context, new Placed(), false);
            await(DONE, 1);
          });
      step(
          "commit",
          () -> {
            Database.publishIn(context, new Placed(), true);
            await(DONE, 3);
          });
    }
    Executor discarding = task -> {};
    try (var context =
        Contexts.with("leaky", Contexts.multicaster(discarding, DONE), Discarded.class)) {
      context.publishEvent("lost");
    }
    Executor full =
        task -> {
          throw new RejectedExecutionException();
        };
    try (var context = Contexts.with("full", Contexts.multicaster(full, DONE), Refused.class)) {
      step("rejected", () -> context.publishEvent("ran"));
    }
  }
}
