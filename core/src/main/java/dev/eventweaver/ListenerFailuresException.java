package dev.eventweaver;

import java.util.List;

/** The failures of one publication's listeners. The first is the cause, the rest suppressed. */
public final class ListenerFailuresException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Never empty. */
  private final List<Throwable> failures;

  ListenerFailuresException(List<Throwable> failures) {
    super(
        failures.size() + (failures.size() == 1 ? " listener" : " listeners") + " failed",
        failures.get(0));
    this.failures = failures;
    failures.subList(1, failures.size()).forEach(this::addSuppressed);
  }

  /** The failures, in the order in which they happened. */
  public List<Throwable> getFailures() {
    return failures;
  }
}
