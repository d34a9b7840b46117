package corners;

import dev.eventweaver.Events;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import kit.Contexts;
import kit.Journal;
import org.springframework.context.event.EventListener;

/**
 * A listener, Spring's or core's, that is stuck with a backlog until its publisher waits for it.
 */
public final class Backlog {
  private static final Semaphore GATE = new Semaphore(0);
  private static final List<String> HEARD = new CopyOnWriteArrayList<>();

  private Backlog() {}

  record Numbered(int number) {}

  static class OfSpring {
    @EventListener
    void hear(Numbered event) {
      note(event);
    }
  }

  static class OfCore {
    @dev.eventweaver.EventListener
    void hear(Numbered event) {
      note(event);
    }
  }

  private static void note(Numbered event) {
    if (event.number() == 1) {
      Journal.await(GATE, 1);
    }
    HEARD.add(event.number() + (Thread.currentThread().getName().equals("main") ? " main" : ""));
  }

  private static void releaseOnceWaiting(Thread publisher) {
    while (publisher.getState() == Thread.State.RUNNABLE && HEARD.isEmpty()) {
      Thread.onSpinWait();
    }
    GATE.release();
  }

  /** The arguments say who has the listener, and who publishes. */
  public static void main(String[] arguments) {
    boolean ofCore = arguments[0].equals("core");
    try (var context =
        Contexts.start("backlog", it -> {}, ofCore ? Object.class : OfSpring.class)) {
      var unused = ofCore ? new OfCore() : null;
      Consumer<Object> publisher =
          arguments[1].equals("core") ? Events::publishEvent : context::publishEvent;
      publisher.accept(new Numbered(1));
      publisher.accept(new Numbered(2));
      Thread main = Thread.currentThread();
      Journal.serve(
          line -> {
            new Thread(() -> releaseOnceWaiting(main)).start();
            publisher.accept(new Numbered(3));
            System.out.println("heard " + HEARD);
          });
    }
  }
}
