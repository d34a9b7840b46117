package sample;

import static kit.Journal.note;

import java.io.IOException;
import kit.Signal;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Scope;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** One of each kind of listener that Spring has. */
final class Listeners {
  private Listeners() {}

  record Placed(int quantity) {}

  record Reserved() {}

  record Refused() {}

  record Paid() {}

  record Mailed(String to) {}

  record Warmed() {}

  record Shared() {}

  record Box<T>(T content) {}

  static class Buffered extends Signal {}

  static class Direct extends Signal {}

  static class Fresh extends Signal {}

  static class Stock {
    @EventListener
    @Order(1)
    Reserved reserve(Placed event) {
      note("reserve");
      return new Reserved();
    }

    @EventListener(condition = "#event.quantity > 10")
    @Order(2)
    void bulk(Placed event) {
      note("bulk");
    }

    @EventListener(id = "ledger")
    void book(Reserved event) {
      note("book");
    }

    @EventListener
    @Order(1)
    void refuse(Refused event) throws IOException {
      throw new IOException("refused");
    }

    @EventListener
    @Order(2)
    void afterRefusal(Refused event) {
      note("afterRefusal");
    }

    @EventListener
    void warm(Warmed event) {
      note("warm");
    }

    @EventListener
    @Order(1)
    void strings(Box<String> box) {
      note("strings");
    }

    @EventListener
    @Order(2)
    void anything(Box<?> box) {
      note("anything");
    }

    @EventListener
    void shared(Shared event) {
      note("parent");
    }
  }

  static class Proxied {
    @Autowired Proxied self;

    @EventListener
    @Order(3)
    @Transactional
    public void on(Placed event) {
      note("proxied " + TransactionSynchronizationManager.isActualTransactionActive());
    }
  }

  static class Phases {
    @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
    void before(Paid event) {
      note("before");
    }

    @TransactionalEventListener
    void committed(Paid event) {
      note("committed");
    }

    @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
    void rolledBack(Paid event) {
      note("rolledBack");
    }

    @TransactionalEventListener(fallbackExecution = true)
    @Order(1)
    void fallback(Paid event) {
      note("fallback");
    }
  }

  static class Post {
    @Autowired ApplicationEventPublisher events;

    @Async
    @EventListener(condition = "#event.to != 'nobody'")
    public void send(Mailed event) throws InterruptedException {
      note("send");
      if (event.to().isEmpty()) {
        throw new IllegalArgumentException("no address");
      }
      // The time that the trace must show.
      Thread.sleep(50);
      events.publishEvent(new Reserved());
    }

    @Async
    @TransactionalEventListener
    public void receipt(Paid event) {
      note("receipt");
    }
  }

  static class Warmer implements InitializingBean {
    @Autowired ApplicationEventPublisher events;

    @Override
    public void afterPropertiesSet() {
      events.publishEvent(new Warmed());
    }
  }

  /** Publishes before the context has a multicaster. */
  static class Herald implements BeanFactoryPostProcessor, ApplicationContextAware {
    private ApplicationContext context;

    @Override
    public void setApplicationContext(ApplicationContext context) {
      this.context = context;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory factory) {
      context.publishEvent(new Buffered());
    }
  }

  static class Signals implements ApplicationListener<Signal> {
    @Override
    public void onApplicationEvent(Signal event) {
      note(event.getClass().getSimpleName());
    }
  }

  @Scope("prototype")
  static class Prototype implements ApplicationListener<Fresh> {
    Prototype() {
      note("new prototype");
    }

    @Override
    public void onApplicationEvent(Fresh event) {
      note("prototype");
    }
  }

  static class Child {
    @EventListener
    void shared(Shared event) {
      note("child");
    }
  }

  static class Elsewhere {
    /** Nothing enables the annotation in this one's contexts. */
    @Async
    @EventListener
    void on(Refused event) {
      note("elsewhere");
      throw new IllegalStateException("refused");
    }
  }

  static class Boot implements ApplicationListener<SpringApplicationEvent> {
    @Override
    public void onApplicationEvent(SpringApplicationEvent event) {
      note(event.getClass().getSimpleName());
    }
  }
}
