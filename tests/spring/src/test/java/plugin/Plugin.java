package plugin;

import kit.Journal;
import kit.Signal;
import org.springframework.context.event.EventListener;

/** Goes into a jar of its own, of which the application knows nothing. */
final class Plugin implements AutoCloseable {
  @EventListener
  void on(Signal signal) {
    Journal.note("plugin");
  }

  @Override
  public void close() {
    Journal.note("plugin closed");
  }
}
