package kit;

import org.springframework.context.ApplicationEvent;

/** An event that is no payload. */
public class Signal extends ApplicationEvent {
  public Signal() {
    super("test");
  }
}
