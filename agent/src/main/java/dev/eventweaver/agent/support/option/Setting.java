package dev.eventweaver.agent.support.option;

/** One valid {@code key=value}, with the value in its internal spelling. */
public record Setting(Key key, String value) {
  /** As a {@code key=value} that means the same in a process with another working directory. */
  public String portable() {
    return key + "=" + key.kind.portable(value);
  }
}
