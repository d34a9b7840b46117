package corners;

import static kit.Journal.await;

import java.lang.reflect.Method;
import java.util.concurrent.Semaphore;
import kit.Erased;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.EventListener;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.event.ApplicationEvents;
import org.springframework.test.context.event.RecordApplicationEvents;

/** An application's test, run twice in the way that a test framework would. */
@ContextConfiguration(classes = Recorded.Billing.class)
@RecordApplicationEvents
public final class Recorded {
  private static final Semaphore DONE = new Semaphore(0);

  public record Placed(int number) {}

  record Billed(String text) {}

  static class Billing {
    @Autowired ApplicationEventPublisher publisher;

    @EventListener
    void queued(Placed event) {
      bill("queued", event);
    }

    @EventListener
    void deferred(Placed event) {
      bill("deferred", event);
    }

    @EventListener
    void stored(Placed event) {
      bill("stored", event);
    }

    @EventListener
    void durable(Placed event) {
      bill("durable", event);
    }

    private void bill(String mode, Placed event) {
      publisher.publishEvent(new Billed(mode + " " + event.number()));
      DONE.release();
    }
  }

  @Autowired ApplicationEventPublisher publisher;
  @Autowired ApplicationEvents recorded;

  public static void main(String[] arguments) throws Exception {
    TestContextManager manager = new TestContextManager(Recorded.class);
    Method method = Recorded.class.getDeclaredMethod("bills", int.class);
    for (int number = 1; number <= 2; number++) {
      Recorded test = new Recorded();
      manager.prepareTestInstance(test);
      manager.beforeTestMethod(test, method);
      test.bills(number);
      manager.afterTestMethod(test, method, null);
    }
  }

  private void bills(int number) {
    publisher.publishEvent(new Erased<>(new Object()));
    publisher.publishEvent(new Erased.Box<>(new Object()));
    publisher.publishEvent(new Placed(number));
    await(DONE, 4);
    System.out.println(
        "> "
            + number
            + ": "
            + String.join(", ", recorded.stream(Billed.class).map(Billed::text).sorted().toList()));
  }
}
