package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.Stream;

/** Finds the line of the application's code that stands for something that happens deep below. */
public final class Places {
  private static final int MAX_FRAMES = 400;

  private Places() {}

  static String here(ListenerInfo listener) {
    return StackWalker.getInstance()
        .walk(frames -> choose(frames.map(StackWalker.StackFrame::toStackTraceElement), listener));
  }

  static String of(Throwable thrown, ListenerInfo listener) {
    return choose(Arrays.stream(thrown.getStackTrace()), listener);
  }

  /** The code that publishes, when asked before or after the listener runs. */
  public static String publisher(ListenerInfo listener) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .filter(frame -> UserCode.isApplication(frame.getClassName()))
                    .findFirst()
                    .map(frame -> UserCode.place(frame.toStackTraceElement()))
                    .orElse(listener.name()));
  }

  /** The listener's own innermost line if it is on the stack, and else the application's. */
  private static String choose(Stream<StackTraceElement> stack, ListenerInfo listener) {
    String innermost = null;
    for (Iterator<StackTraceElement> frames = stack.limit(MAX_FRAMES).iterator();
        frames.hasNext(); ) {
      StackTraceElement frame = frames.next();
      if (frame.getClassName().equals(listener.className())) {
        return UserCode.place(frame);
      }
      if (innermost == null && UserCode.isApplication(frame.getClassName())) {
        innermost = UserCode.place(frame);
      }
    }
    return innermost == null ? listener.name() : innermost;
  }
}
