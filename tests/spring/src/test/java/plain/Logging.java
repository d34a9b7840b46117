package plain;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.util.concurrent.Semaphore;
import kit.Journal;
import org.slf4j.MDC;

/** A plain program, with no Spring, that logs with an MDC. */
public final class Logging {
  private final Semaphore done = new Semaphore(0);

  @EventListener
  void on(String event) {
    Journal.note(event + " " + MDC.get("request"));
    done.release();
  }

  public static void main(String[] arguments) {
    Logging listener = new Logging();
    MDC.put("request", "7");
    Events.publishEvent("with");
    MDC.clear();
    Events.publishEvent("without");
    Journal.await(listener.done, 2);
    Journal.print("heard");
  }
}
