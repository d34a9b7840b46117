package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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

  public static String classOf(String place) {
    return place.replaceFirst("#.*", "");
  }

  public static String methodOf(String place) {
    return place.replaceFirst(".*#", "").replaceFirst(":\\d+$", "");
  }

  /** The code that is running a statement; null if that is the agent's own outbox. */
  public static @Nullable String reader() {
    List<StackWalker.StackFrame> frames =
        StackWalker.getInstance().walk(all -> all.limit(MAX_FRAMES).toList());
    String library = null;
    for (StackWalker.StackFrame frame : frames) {
      String type = frame.getClassName();
      if (type.startsWith("dev.eventweaver.agent.outbox.table.")) {
        return null;
      } else if (UserCode.isApplication(type)) {
        return UserCode.place(frame.toStackTraceElement());
      } else if (library == null && type.contains("Controller") && !UserCode.isGenerated(type)) {
        // As with Spring Data REST, a request may pass through no code of the application's.
        library = UserCode.place(frame.toStackTraceElement());
      }
    }
    return library != null ? library : "a library's code";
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
