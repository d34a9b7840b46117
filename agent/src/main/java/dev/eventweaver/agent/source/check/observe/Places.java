package dev.eventweaver.agent.source.check.observe;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** Finds the line of the application's code that stands for something that happens deep below. */
public final class Places {
  private static final int MAX_FRAMES = 400;

  private static final List<String> LIBRARIES =
      List.of(
          "dev.eventweaver.",
          "java.",
          "javax.",
          "jakarta.",
          "jdk.",
          "sun.",
          "com.sun.",
          "kotlin.",
          "org.springframework.",
          "org.hibernate.",
          "org.apache.",
          "org.jooq.",
          "org.mybatis.",
          "org.h2.",
          "org.postgresql.",
          "org.mariadb.",
          "com.mysql.",
          "com.zaxxer.");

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
                    .filter(frame -> isApplication(frame.getClassName()))
                    .findFirst()
                    .map(frame -> format(frame.toStackTraceElement()))
                    .orElse(listener.name()));
  }

  /** The listener's own innermost line if it is on the stack, and else the application's. */
  private static String choose(Stream<StackTraceElement> stack, ListenerInfo listener) {
    String innermost = null;
    for (Iterator<StackTraceElement> frames = stack.limit(MAX_FRAMES).iterator();
        frames.hasNext(); ) {
      StackTraceElement frame = frames.next();
      if (frame.getClassName().equals(listener.className())) {
        return format(frame);
      }
      if (innermost == null && isApplication(frame.getClassName())) {
        innermost = format(frame);
      }
    }
    return innermost == null ? listener.name() : innermost;
  }

  private static boolean isApplication(String type) {
    return type.startsWith("org.springframework.samples.")
        || (LIBRARIES.stream().noneMatch(type::startsWith)
            && !type.contains("$$")
            && !type.contains("$Proxy"));
  }

  private static String format(StackTraceElement frame) {
    int line = frame.getLineNumber();
    return frame.getClassName() + "#" + frame.getMethodName() + (line > 0 ? ":" + line : "");
  }
}
