package dev.eventweaver.agent.support.model;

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
}
