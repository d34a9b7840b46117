package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A delivery that was seen running.
 *
 * @param delivery a copy of its span, whose duration is the time so far, and whose event is empty
 *     if that is unknown
 * @param publication such a copy of its publication, if the sink sees that and it has not ended
 * @param atLeast whether its start is unknown, so that it may have run for longer
 * @param state its thread's; null if it waits for a result, or if there were too many to look at
 * @param stack innermost first
 * @param at the innermost frame of the application's own code
 */
public record RunningDelivery(
    Span delivery,
    ListenerInfo listener,
    @Nullable Span publication,
    boolean atLeast,
    Thread.@Nullable State state,
    List<String> stack,
    @Nullable String at) {
  private static final int MAX_FRAMES = 32;

  /** The same with what its thread is doing. */
  RunningDelivery with(Thread.State threadState, StackTraceElement[] frames) {
    String own = innermost(frames, type -> UserCode.areKin(type, listener.className()));
    return new RunningDelivery(
        delivery,
        listener,
        publication,
        atLeast,
        threadState,
        Arrays.stream(frames).limit(MAX_FRAMES).map(UserCode::place).toList(),
        own != null ? own : innermost(frames, type -> !UserCode.isLibrary(type)));
  }

  private static @Nullable String innermost(StackTraceElement[] frames, Predicate<String> chosen) {
    for (StackTraceElement frame : frames) {
      if (!UserCode.isPlumbing(frame.getClassName()) && chosen.test(frame.getClassName())) {
        return UserCode.place(frame);
      }
    }
    return null;
  }
}
