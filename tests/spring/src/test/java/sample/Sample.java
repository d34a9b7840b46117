package sample;

import static kit.Journal.note;
import static kit.Journal.step;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import kit.Contexts;
import kit.Database;
import kit.Journal;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationEventMulticaster;
import sample.Listeners.Box;
import sample.Listeners.Direct;
import sample.Listeners.Fresh;
import sample.Listeners.Mailed;
import sample.Listeners.Paid;
import sample.Listeners.Placed;
import sample.Listeners.Refused;
import sample.Listeners.Shared;

/** A Boot application that uses events in every way, and prints what happened. */
public final class Sample {
  private Sample() {}

  public static void main(String[] arguments) {
    SpringApplication application =
        new SpringApplication(
            Database.class,
            Listeners.Stock.class,
            Listeners.Proxied.class,
            Listeners.Phases.class,
            Listeners.Post.class,
            Listeners.Warmer.class,
            Listeners.Herald.class,
            Listeners.Signals.class,
            Listeners.Prototype.class);
    application.setWebApplicationType(WebApplicationType.NONE);
    application.setDefaultProperties(Map.of("spring.main.allow-circular-references", "true"));
    application.addListeners(new Listeners.Boot());
    try (ConfigurableApplicationContext context = application.run()) {
      Journal.print("start");
      inOneContext(context);
      inOtherContexts(context);
      Journal.serve(line -> step(line, () -> context.publishEvent(new Placed(1))));
    }
  }

  private static void inOneContext(ConfigurableApplicationContext context) {
    step("small", () -> context.publishEvent(new Placed(1)));
    step("large", () -> context.publishEvent(new Placed(11)));
    step("failure", () -> context.publishEvent(new Refused()));
    step("null", () -> context.publishEvent((Object) null));
    step("erased", () -> context.publishEvent(new Box<>("text")));
    step("prototype", () -> context.publishEvent(new Fresh()));
    step(
        "direct",
        () -> context.getBean(ApplicationEventMulticaster.class).multicastEvent(new Direct()));
    settled(context, "commit", () -> Database.publishIn(context, new Paid(), true));
    settled(context, "rollback", () -> Database.publishIn(context, new Paid(), false));
    settled(context, "no transaction", () -> context.publishEvent(new Paid()));
    for (String to : List.of("ann", "", "nobody")) {
      settled(context, "mail " + to, () -> context.publishEvent(new Mailed(to)));
    }
  }

  private static void inOtherContexts(ConfigurableApplicationContext context) {
    try (var child = Contexts.start("child", it -> it.setParent(context), Listeners.Child.class)) {
      ApplicationListener<Direct> lambda = event -> note("lambda");
      child.addApplicationListener(lambda);
      step("child", () -> child.publishEvent(new Shared()));
    }
    var multicaster = Contexts.multicaster(context.getBean(Executor.class), new Semaphore(0));
    try (var pooled = Contexts.with("pooled", multicaster, Listeners.Elsewhere.class)) {
      settled(context, "executor", () -> pooled.publishEvent(new Refused()));
    }
    try (var custom = Contexts.with("custom", new OwnWay(), Listeners.Child.class)) {
      step("custom", () -> custom.publishEvent(new Shared()));
      step("custom again", () -> custom.publishEvent(new Shared()));
    }
  }

  private static void settled(ApplicationContext context, String name, Runnable action) {
    step(
        name,
        () -> {
          action.run();
          Database.flush(context);
        });
  }
}
