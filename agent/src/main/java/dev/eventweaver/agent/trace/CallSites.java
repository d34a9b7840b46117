package dev.eventweaver.agent.trace;

import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Finds the code that publishes. A stack walk costs tens of microseconds, so the time for them is
 * rationed: by event, so that a flood of one does not cost the rare ones their sites.
 */
final class CallSites {
  private static final int RATIONS = 32;

  /** A walk is paid for by this many times its duration without one. */
  private static final long PRICE = 400;

  private static final long BURST = TimeUnit.MILLISECONDS.toNanos(100) * PRICE;
  private static final List<String> MACHINERY =
      List.of("dev.eventweaver.", "org.springframework.", "java.", "jdk.");

  /** The time up to which each ration is spent. Racing updates only let an extra walk through. */
  private final AtomicLongArray spentUntil = new AtomicLongArray(RATIONS);

  CallSites() {
    for (int i = 0; i < RATIONS; i++) {
      spentUntil.set(i, System.nanoTime() - BURST);
    }
  }

  /** The first stack walk takes milliseconds, which would pass for a publisher's wait. */
  static void warmUp() {
    walk(null);
  }

  /** Null if the event's ration is spent. */
  @Nullable String find(Span publication) {
    int ration = Math.floorMod(publication.event.hashCode(), RATIONS);
    long spent = spentUntil.get(ration);
    if (publication.start - spent < 0) {
      return null;
    }
    long start = System.nanoTime();
    String site = walk(publication.parent);
    // A pause of the whole JVM is not the walk's doing.
    long cost = Math.min(System.nanoTime() - start, TimeUnit.MILLISECONDS.toNanos(1));
    spentUntil.set(ration, Math.max(spent, start - BURST) + cost * PRICE);
    return site;
  }

  private static @Nullable String walk(@Nullable Span cause) {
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
