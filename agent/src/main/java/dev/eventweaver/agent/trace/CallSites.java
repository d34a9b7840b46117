package dev.eventweaver.agent.trace;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the code that publishes. A stack walk costs microseconds, so their rate is limited. */
final class CallSites {
  private static final long NANOS_PER_WALK = 500_000;
  private static final long BURST = 20_000 * NANOS_PER_WALK;
  private static final List<String> MACHINERY =
      List.of("dev.eventweaver.", "org.springframework.", "java.", "jdk.");

  /** The time up to which the budget is spent. Racing updates only let an extra walk through. */
  private volatile long spentUntil = System.nanoTime() - BURST;

  @Nullable String find(long now, @Nullable Span cause) {
    long spent = spentUntil;
    if (now - spent < NANOS_PER_WALK) {
      return null;
    }
    spentUntil = Math.max(spent, now - BURST) + NANOS_PER_WALK;
    return StackWalker.getInstance().walk(frames -> firstOfApplication(frames.iterator(), cause));
  }

  private static @Nullable String firstOfApplication(
      Iterator<StackWalker.StackFrame> frames, @Nullable Span cause) {
    while (frames.hasNext()) {
      StackWalker.StackFrame frame = frames.next();
      String type = frame.getClassName();
      if (MACHINERY.stream().noneMatch(type::startsWith)) {
        int line = frame.getLineNumber();
        return type + "#" + frame.getMethodName() + (line > 0 ? ":" + line : "");
      }
      // A returned event is published by the machinery; frames further down are not its site.
      if (cause != null && cause.listener != null && isDelivery(frame.getMethodName())) {
        return cause.listener.name();
      }
    }
    return null;
  }

  /** The methods through which core's adapter and Spring's method adapters run a listener. */
  private static boolean isDelivery(String method) {
    return method.equals("runHere")
        || method.equals("runAsWritten")
        || method.equals("processEvent");
  }
}
