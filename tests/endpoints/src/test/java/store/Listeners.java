package store;

import java.util.concurrent.CountDownLatch;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.stereotype.Component;
import org.springframework.transaction.event.TransactionalEventListener;

@Component
public class Listeners {
  public static final int MAIL_MILLIS = 50;
  static final CountDownLatch GATE = new CountDownLatch(1);

  record Placed(int id) {}

  record Billed() {}

  record Indexed() {}

  record Viewed() {}

  record Refunded(Object reason) {}

  record Shipped() {}

  private final ApplicationEventPublisher events;

  Listeners(ApplicationEventPublisher events) {
    this.events = events;
  }

  @EventListener
  public Billed bill(Placed order) {
    return new Billed();
  }

  @EventListener
  public void mail(Billed bill) throws InterruptedException {
    Thread.sleep(MAIL_MILLIS);
  }

  @TransactionalEventListener
  public void confirm(Placed order) {}

  @Async
  @EventListener
  public void index(Placed order) {
    events.publishEvent(new Indexed());
  }

  @EventListener
  public void indexed(Indexed event) {
    System.out.println("indexed");
  }

  @EventListener
  public void count(Viewed view) {}

  @EventListener
  public void refund(Refunded refund) {
    throw new IllegalStateException("The bank is closed.");
  }

  @EventListener
  public void ship(Shipped parcel) throws InterruptedException {
    GATE.await();
  }

  @EventListener
  public void label(Shipped parcel) throws InterruptedException {
    GATE.await();
  }
}
