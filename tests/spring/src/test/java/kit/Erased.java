package kit;

import org.springframework.context.ApplicationEvent;

/** Spring offers it to unrelated listener methods too, as it cannot tell its type argument. */
public class Erased<T> extends ApplicationEvent {
  public Erased(T content) {
    super(content);
  }

  /** The same as a payload. */
  public record Box<T>(T content) {}
}
