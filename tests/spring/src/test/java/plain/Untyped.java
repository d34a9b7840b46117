package plain;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import dev.eventweaver.Events;
import java.util.concurrent.Semaphore;

/** Core's lambdas, which have lost their types, and a library's listener. */
public final class Untyped {
  private static final Semaphore GATE = new Semaphore(0);
  private static final Semaphore DONE = new Semaphore(0);

  private Untyped() {}

  static class Upload extends dev.eventweaver.ApplicationEvent {
    Upload() {
      super("test");
    }
  }

  record Scan() {}

  record Chatter() {}

  static class Library {
    @dev.eventweaver.EventListener
    void on(Chatter event) {
      note("library");
    }
  }

  private static void take(Object event) {
    await(GATE, 1);
    note("took");
    DONE.release();
  }

  public static void main(String[] arguments) {
    var unused = new Library();
    Events.multicaster().addApplicationListener((Upload upload) -> take(upload));
    Events.multicaster()
        .addApplicationListener(
            dev.eventweaver.ApplicationListener.<Scan>forPayload(Untyped::take));
    step(
        "heard",
        () -> {
          Events.publishEvent(new Upload());
          Events.publishEvent(new Scan());
          Events.publishEvent(new Chatter());
          note("went on");
          GATE.release(2);
          await(DONE, 2);
        });
  }
}
