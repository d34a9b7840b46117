package corners;

import static kit.Journal.await;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import kit.Contexts;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.EventListener;

/**
 * A stored delivery whose result fails the first time, and a lambda that is offered other events.
 */
public final class Stored {
  private static final Semaphore DONE = new Semaphore(0);
  private static final AtomicInteger ATTEMPTS = new AtomicInteger();

  private Stored() {}

  record Bill(int number) {}

  record Receipt(int number) {}

  static class Billing {
    @EventListener
    CompletableFuture<Receipt> charge(Bill bill) {
      return CompletableFuture.supplyAsync(
          () -> {
            if (ATTEMPTS.incrementAndGet() == 1) {
              throw new IllegalStateException("declined");
            }
            return new Receipt(bill.number);
          });
    }
  }

  public static void main(String[] arguments) {
    ApplicationListener<?> filing =
        ApplicationListener.<Receipt>forPayload(receipt -> DONE.release());
    try (var context =
        Contexts.start("stored", it -> it.addApplicationListener(filing), Billing.class)) {
      context.publishEvent(new Bill(1));
      await(DONE, 1);
    }
  }
}
