package owned;

import static kit.Journal.note;
import static kit.Journal.step;

import dev.eventweaver.Events;
import kit.Contexts;
import kit.Database;
import kit.Signal;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Listeners with and without an owner, some of them written against core. */
public final class Owned {
  private Owned() {}

  record Placed(int quantity) {}

  record Answer() {}

  record Paid() {}

  record Plain() {}

  record Refused() {}

  record Configured() {}

  static class Stray implements AutoCloseable {
    @EventListener
    @Order(3)
    Answer last(Placed event) {
      note("last");
      return new Answer();
    }

    @EventListener(condition = "#event.quantity > 10")
    @Order(1)
    void large(Placed event) {
      note("large");
    }

    @EventListener
    void answered(Answer event) {
      note("answered");
    }

    @TransactionalEventListener
    void committed(Paid event) {
      note("committed");
    }

    @EventListener(condition = "@host == 'host'")
    void refuse(Refused event) {
      throw new IllegalStateException();
    }

    @Override
    public void close() {}
  }

  /** Two of these are equal, and still two listeners. */
  @Order(2)
  record Twin() implements ApplicationListener<PayloadApplicationEvent<Placed>> {
    @Override
    public void onApplicationEvent(PayloadApplicationEvent<Placed> event) {
      note("twin");
    }
  }

  static class Bean {
    @EventListener
    void on(Placed event) {
      note("bean");
    }

    @EventListener
    void on(Plain event) {
      note("bean");
    }
  }

  static class CoreBean implements InitializingBean {
    @Autowired CoreBean self;
    @Autowired ApplicationEventPublisher events;

    @Override
    public void afterPropertiesSet() {
      Events.publishEvent(new Plain());
    }

    @dev.eventweaver.EventListener
    @Transactional
    public void on(Plain event) {
      note("core bean " + TransactionSynchronizationManager.isActualTransactionActive());
    }
  }

  @Configuration
  static class CoreConfiguration {
    @org.springframework.context.annotation.Bean
    Integer answer() {
      return 42;
    }

    @dev.eventweaver.EventListener
    void on(Configured event) {
      note("configuration");
    }
  }

  static class Unfinished implements InitializingBean {
    @Override
    public void afterPropertiesSet() {
      throw new IllegalStateException();
    }

    @dev.eventweaver.EventListener
    void on(Plain event) {
      note("unfinished");
    }
  }

  public static void main(String[] arguments) {
    Stray stray = new Stray();
    new Twin();
    new Twin();
    step("no context", () -> Events.publishEvent(new Placed(1)));
    var context =
        Contexts.start(
            "owner",
            it -> {
              Routes.addTo(it);
              it.registerBean(Unfinished.class, definition -> definition.setLazyInit(true));
            },
            Database.class,
            Routes.class,
            Bean.class,
            CoreBean.class,
            CoreConfiguration.class);
    step("start", () -> context.getBean(Unfinished.class));
    context.getBeanFactory().registerSingleton("late", new Routes.ByMethod("too late"));
    var child = Contexts.start("child", it -> it.setParent(context), Object.class);
    System.gc();
    step("routes", () -> context.publishEvent(new Signal()));
    step("routes again", () -> child.publishEvent(new Signal()));
    step("adopted", () -> child.publishEvent(new Placed(11)));
    step("commit", () -> Database.publishIn(context, new Paid(), true));
    step("failure", () -> context.publishEvent(new Refused()));
    step("to core", () -> child.publishEvent(new Plain()));
    step("from core", () -> Events.publishEvent(new Plain()));
    step("configuration", () -> context.publishEvent(new Configured()));
    stray.close();
    step("closed listener", () -> context.publishEvent(new Placed(11)));
    context.close();
    step("closed context", () -> Events.publishEvent(new Plain()));
  }
}
