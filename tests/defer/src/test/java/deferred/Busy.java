package deferred;

import dev.eventweaver.Events;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.EventListener;
import org.springframework.context.support.AbstractRefreshableApplicationContext;

/** Spring programs whose queues are full; the argument names one. */
public final class Busy {
  static final class Order extends ApplicationEvent {
    final int id;

    Order(int id) {
      super("shop");
      this.id = id;
    }
  }

  record First() {}

  record Second() {}

  record Third() {}

  private static final AtomicInteger PUBLISHED = new AtomicInteger();
  private static final AtomicInteger HEARD = new AtomicInteger();
  private static final AtomicInteger INLINE = new AtomicInteger();
  private static final AtomicInteger MOST_BEHIND = new AtomicInteger();

  /** It writes with no transaction of its own, which vanishes if the publisher's is still bound. */
  static class MovedMailer {
    private final Shop shop;

    MovedMailer(Shop shop) {
      this.shop = shop;
    }

    @EventListener
    void on(Order order) {
      LockSupport.parkNanos(2_000_000);
      shop.jdbc.update("insert into mails values(?)", order.id);
      INLINE.addAndGet(Self.onWorker() ? 0 : 1);
      MOST_BEHIND.accumulateAndGet(PUBLISHED.get() - HEARD.incrementAndGet(), Math::max);
    }
  }

  static class MovedStore implements ApplicationListener<Order>, DisposableBean {
    private volatile boolean destroyed;

    @Override
    public void onApplicationEvent(Order order) {
      LockSupport.parkNanos(3_000_000);
      HEARD.addAndGet(destroyed ? 0 : 1);
      INLINE.addAndGet(Self.onWorker() ? 0 : 1);
    }

    @Override
    public void destroy() {
      destroyed = true;
    }
  }

  static class MovedStuck {
    @EventListener
    void on(Order order) {
      Self.await(new CountDownLatch(order.id == 1 ? 1 : 0));
    }
  }

  /** Like a broker's consumers, which publish in transactions until the context stops them. */
  static class Consumers implements SmartLifecycle {
    private final Shop shop;
    private volatile boolean running;
    private Thread threads;

    Consumers(Shop shop) {
      this.shop = shop;
    }

    @Override
    public void start() {
      running = true;
      threads =
          Self.start(
              "consumers",
              () -> {
                Self.onThreads(
                    3,
                    thread -> {
                      while (running) {
                        shop.transaction(
                            status -> shop.publish(new Order(PUBLISHED.incrementAndGet())));
                      }
                    });
                return null;
              });
    }

    @Override
    public void stop() {
      running = false;
      Self.until(() -> !threads.isAlive());
    }

    @Override
    public boolean isRunning() {
      return running;
    }
  }

  static class MovedFirst {
    @dev.eventweaver.EventListener
    void on(First event) {
      pass(new Second());
    }
  }

  static class MovedSecond {
    @dev.eventweaver.EventListener
    void on(Second event) {
      pass(new Third());
    }
  }

  static class MovedThird {
    @dev.eventweaver.EventListener
    void on(Third event) {
      HEARD.incrementAndGet();
    }
  }

  /** It hears an endless cycle, and bystanders that have the same cause. */
  static class MovedJournal {
    @EventListener({Second.class, Third.class})
    Object on(Object event) {
      (event instanceof Second ? PUBLISHED : HEARD).incrementAndGet();
      return event instanceof Second ? event : null;
    }
  }

  static class Importer {
    private final Shop shop;

    Importer(Shop shop) {
      this.shop = shop;
    }

    @EventListener
    void on(First event) throws IOException {
      shop.publish(new Second());
      System.in.read();
      for (int i = 0; i < 100; i++) {
        shop.publish(new Third());
      }
    }
  }

  private Busy() {}

  public static void main(String[] arguments) throws Exception {
    switch (arguments[0]) {
      case "pool" -> pool();
      case "close" -> {
        Shop shop = new Shop(4, false).with(MovedStore.class, Consumers.class);
        Self.until(() -> HEARD.get() > 100);
        shop.stop();
        say("lost " + (PUBLISHED.get() - HEARD.get()));
      }
      case "stuck" -> {
        Shop shop = new Shop(4, false).with(MovedStuck.class, Consumers.class);
        Self.until(() -> PUBLISHED.get() > 10);
        shop.stop();
        say("closed");
      }
      case "cycle" -> cycle();
      case "chain" -> chain();
      case "refresh" -> refresh();
      default -> throw new IllegalArgumentException(arguments[0]);
    }
  }

  /** More publishers than connections, and a listener that needs one too. */
  private static void pool() throws InterruptedException {
    Shop shop = new Shop(2, false).with(MovedMailer.class);
    AtomicInteger ids = new AtomicInteger();
    Self.onThreads(
        8,
        thread -> {
          for (int i = 0; i < 60; i++) {
            int id = ids.incrementAndGet();
            shop.transaction(
                status -> {
                  shop.jdbc.update("insert into orders values(?)", id);
                  shop.publish(new Order(id));
                });
            PUBLISHED.incrementAndGet();
          }
        });
    shop.stop();
    say("orders " + shop.count("orders") + ", mails " + shop.count("mails"));
    say("publishers helped: " + (INLINE.get() > 0));
    say("most behind: " + MOST_BEHIND);
  }

  /** Beans written against core, fed by core and, in a transaction, by Spring. */
  private static void chain() {
    Shop shop = new Shop(2, false).with(MovedThird.class, MovedFirst.class, MovedSecond.class);
    for (int i = 0; i < 15; i++) {
      Events.publishEvent(new First());
      shop.transaction(status -> shop.publish(new First()));
    }
    shop.stop();
    say("heard " + HEARD);
  }

  private static void cycle() {
    Shop shop = new Shop(1, false).with(MovedJournal.class, Importer.class);
    shop.publish(new First());
    shop.stop();
    say("bystanders " + HEARD);
    say("laps " + PUBLISHED);
  }

  private static void refresh() {
    var context =
        new AbstractRefreshableApplicationContext() {
          @Override
          protected void loadBeanDefinitions(DefaultListableBeanFactory factory) {
            factory.registerBeanDefinition("store", new RootBeanDefinition(MovedStore.class));
          }
        };
    for (int life = 0; life < 3; life++) {
      context.refresh();
      for (int i = 0; i < 30; i++) {
        context.publishEvent(new Order(i));
      }
    }
    context.close();
    say("heard " + HEARD + ", inline " + INLINE);
  }

  private static void pass(Object next) {
    LockSupport.parkNanos(5_000_000);
    Events.publishEvent(next);
  }

  private static void say(String line) {
    System.out.println("> " + line);
  }
}
