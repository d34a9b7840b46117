package dev.eventweaver.agent.support.model;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether one listener hears one kind of event.
 *
 * @param reason why not, or on what it depends, with the remedy; null for a plain yes
 * @param info null where no more than the name is known
 * @param pinned why no rule moves the deliveries of this event, if so
 */
public record WhyAnswer(
    String listener,
    Hears hears,
    @Nullable String reason,
    @Nullable ListenerInfo info,
    @Nullable String pinned) {
  /** The short answer. */
  public enum Hears {
    YES,
    SOMETIMES,
    NO
  }

  public static WhyAnswer no(ListenerInfo listener, String reason) {
    return new WhyAnswer(listener.name(), Hears.NO, reason, listener, null);
  }

  /** It hears the event, always if there are no limits. Remarks do not make that less sure. */
  public static WhyAnswer yes(
      ListenerInfo listener, List<String> limits, List<String> remarks, @Nullable String pinned) {
    String reason =
        Stream.concat(limits.stream(), remarks.stream()).collect(Collectors.joining("; "));
    return new WhyAnswer(
        listener.name(),
        limits.isEmpty() ? Hears.YES : Hears.SOMETIMES,
        reason.isEmpty() ? null : reason,
        listener,
        pinned);
  }
}
