package corners;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import java.util.concurrent.Semaphore;
import kit.Contexts;
import kit.Database;
import kit.Journal;
import kit.Signal;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;

/** Listeners about which it is easy to say something untrue. */
public final class Corners {
  private static final Semaphore DONE = new Semaphore(0);

  private Corners() {}

  record Placed() {}

  record Priced() {}

  record Booked() {}

  record Mail() {}

  record Wrapped() {}

  record Chatter() {}

  static class Inert {
    @Async
    @EventListener
    public final void onFinal(Mail event) {
      echo.publishEvent("from final");
    }

    @Async
    @EventListener
    public static void onStatic(Mail event) {
      echo.publishEvent("from static");
    }

    @Async
    @EventListener
    public void onOpen(Mail event) {
      note("open");
      DONE.release();
    }
  }

  private static ApplicationEventPublisher echo;

  static class Ledger {
    @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
    void price(Placed event) {
      echo.publishEvent(new Priced());
    }

    @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
    void tooLate(Priced event) {}

    @TransactionalEventListener
    void inTime(Priced event) {
      echo.publishEvent(new Booked());
    }

    @TransactionalEventListener
    void afterTheEnd(Booked event) {}
  }

  static class Ping extends Signal {}

  /** Notes each call that Spring would not make. */
  static class Computing implements SmartApplicationListener {
    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
      return type == Ping.class;
    }

    @Override
    public String getListenerId() {
      note("asked for its id");
      return "computed";
    }

    @SuppressWarnings("MissingOverride") // From 6.1.
    public boolean supportsAsyncExecution() {
      note("asked about async");
      return true;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {}
  }

  static class Declining implements SmartApplicationListener {
    private final String id = String.valueOf("declining");

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
      return type == Ping.class;
    }

    @Override
    public String getListenerId() {
      return id;
    }

    @SuppressWarnings("MissingOverride") // From 6.1.
    public boolean supportsAsyncExecution() {
      return id.isEmpty();
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
      note("declining");
      DONE.release();
    }
  }

  static class Wrapping extends SimpleApplicationEventMulticaster {
    @Override
    protected void invokeListener(ApplicationListener<?> listener, ApplicationEvent event) {
      if (event instanceof PayloadApplicationEvent) {
        note("wrapped");
      }
      super.invokeListener(listener, event);
    }
  }

  static class Inside {
    @EventListener
    void on(Wrapped event) {
      note("inside");
      DONE.release();
    }
  }

  static class Library {
    @EventListener
    void on(Mail event) {
      note("library");
    }

    @EventListener
    void chat(Chatter event) {}
  }

  public static void main(String[] arguments) {
    Class<?>[] beans = {
      Database.class, Inert.class, Ledger.class, Computing.class, Declining.class, Library.class
    };
    try (var context = Contexts.start("corners", it -> {}, beans)) {
      echo = context;
      step(
          "getters",
          () -> {
            context.publishEvent(new Ping());
            await(DONE, 1);
          });
      step(
          "mail",
          () -> {
            context.publishEvent(new Mail());
            context.publishEvent(new Chatter());
            await(DONE, 1);
          });
      step("phases", () -> Database.publishIn(context, new Placed(), true));
    }
    try (var context = Contexts.with("wrapping", new Wrapping(), Inside.class)) {
      step(
          "wrapped",
          () -> {
            context.publishEvent(new Wrapped());
            await(DONE, 1);
          });
    }
    Lambdas.run();
    Reactive.run();
    Elsewhere.run();
    Journal.print("end");
  }
}
