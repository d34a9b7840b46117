package corners;

import static kit.Journal.note;
import static kit.Journal.step;

import kit.Contexts;
import kit.Journal;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.event.TransactionalEventListenerFactory;

/** Waits to be asked why. */
public final class Asked {
  private Asked() {}

  interface Event {}

  record Placed() implements Event {}

  interface Mailer {}

  static class Smtp implements Mailer {
    @EventListener
    void on(Placed event) {}
  }

  interface Printer {}

  static class Laser implements Printer {
    @EventListener
    void on(Placed event) {}
  }

  static class Latecomer {
    @EventListener
    void on(Placed event) {}
  }

  static class Ledger {
    @EventListener
    void on(Placed event) {}

    @EventListener
    void on(Event event) {}

    @TransactionalEventListener(fallbackExecution = true)
    void book(Placed event) {}

    @EventListener
    void started(ContextRefreshedEvent event) {}
  }

  static class Library {
    @EventListener
    void on(Placed event) {
      note("library");
    }
  }

  static class Beans {
    @Bean
    @Lazy
    Mailer mailer() {
      return new Smtp();
    }

    @Bean
    @Scope("prototype")
    Printer printer() {
      return new Laser();
    }
  }

  public static void main(String[] arguments) {
    try (var context =
            Contexts.start(
                "shop",
                it -> {},
                TransactionalEventListenerFactory.class,
                Beans.class,
                Ledger.class,
                Library.class);
        var child = Contexts.start("management", it -> it.setParent(context), Object.class)) {
      context.getBean(Mailer.class);
      // The class is loaded, but Spring has yet to see what the method returns.
      var unused = new Laser();
      context.getBeanFactory().registerSingleton("late", new Latecomer());
      Journal.serve(name -> step(name, () -> child.publishEvent(new Placed())));
    }
  }

  /** Its listener hears through a multicaster that the agent cannot follow. */
  public static final class Unseen {
    private Unseen() {}

    public static void main(String[] arguments) {
      try (var context = Contexts.with("unseen", new sample.OwnWay(), Library.class)) {
        Journal.serve(name -> step(name, () -> context.publishEvent(new Placed())));
      }
    }
  }
}
