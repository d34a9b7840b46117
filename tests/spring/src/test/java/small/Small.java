package small;

import kit.Contexts;
import kit.Journal;
import org.springframework.context.event.EventListener;

/** The least Spring application. */
public final class Small {
  private Small() {}

  static class Listener {
    @EventListener
    void on(String event) {
      Journal.note(event);
    }
  }

  /** Nothing but the agent constructs this. */
  static class Unbuilt {
    @EventListener
    void on(String event) {
      Journal.note("unbuilt " + event);
    }
  }

  public static void main(String[] arguments) {
    try (var context = Contexts.start("small", it -> {}, Listener.class)) {
      context.publishEvent("one");
      context.publishEvent("two");
    }
    Journal.print("heard");
  }
}
