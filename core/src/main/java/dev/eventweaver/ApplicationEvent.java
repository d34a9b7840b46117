package dev.eventweaver;

import java.time.Clock;
import java.util.EventObject;

/** An event with a source and a time. Any other object can be published too, as a payload. */
public abstract class ApplicationEvent extends EventObject {
  private static final long serialVersionUID = 1L;

  /** Milliseconds since the epoch. */
  private final long timestamp;

  /** An event that happens now. */
  public ApplicationEvent(Object source) {
    super(source);
    this.timestamp = System.currentTimeMillis();
  }

  /** An event that happens at the clock's present time. */
  public ApplicationEvent(Object source, Clock clock) {
    super(source);
    this.timestamp = clock.millis();
  }

  /** When it happened, in milliseconds since the epoch. */
  public final long getTimestamp() {
    return timestamp;
  }
}
