package corners;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import java.util.concurrent.Semaphore;
import kit.Signal;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.SourceFilteringListener;
import org.springframework.context.support.GenericApplicationContext;

/** Listeners that Spring offers more than they take, each with a backlog that does not move. */
final class Lambdas {
  private static final Semaphore GATE = new Semaphore(0);
  private static final Semaphore DONE = new Semaphore(0);

  private Lambdas() {}

  static class Upload extends Signal {
    void scan() {
      take(this);
    }
  }

  static class Login extends Signal {}

  record Scan() {}

  static class Filtered implements ApplicationListener<PayloadApplicationEvent<?>> {
    @Override
    public void onApplicationEvent(PayloadApplicationEvent<?> event) {
      take(event);
    }
  }

  private static void take(Object event) {
    await(GATE, 1);
    note("took");
    DONE.release();
  }

  static void run() {
    Object source = new String("one");
    try (var context = new GenericApplicationContext()) {
      context.addApplicationListener((Upload upload) -> take(upload));
      context.addApplicationListener((ApplicationListener<Upload>) Lambdas::take);
      context.addApplicationListener((ApplicationListener<Upload>) Upload::scan);
      context.addApplicationListener(ApplicationListener.<Scan>forPayload(Lambdas::take));
      context.addApplicationListener(new SourceFilteringListener(source, new Filtered()));
      context.refresh();
      step(
          "lambdas",
          () -> {
            context.publishEvent(new Upload());
            context.publishEvent(new PayloadApplicationEvent<>(source, new Scan()));
            // With queue=1, these would wait whether or not a rule matches them.
            for (int i = 0; i < 3; i++) {
              context.publishEvent(new Login());
              context.publishEvent(new PayloadApplicationEvent<>("another", "text"));
            }
            note("went on");
            GATE.release(5);
            await(DONE, 5);
          });
    }
  }
}
