package dev.eventweaver.agent.model;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Whether one listener hears one kind of event.
 *
 * @param reason why not, or on what it depends, with the remedy; null for a plain yes
 */
public record Verdict(String listener, Hears hears, @Nullable String reason) {
  /** The short answer. */
  public enum Hears {
    YES,
    SOMETIMES,
    NO
  }

  /** Written out, because the JDK's would keep the agent's class loader after a detach. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Verdict that
        && listener.equals(that.listener)
        && hears == that.hears
        && Objects.equals(reason, that.reason);
  }

  @Override
  public int hashCode() {
    return Objects.hash(listener, hears, reason);
  }
}
