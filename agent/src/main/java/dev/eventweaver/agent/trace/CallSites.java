package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Finds the code that publishes. A stack walk costs tens of microseconds, so the time for them is
 * limited: by event, so that a flood of one does not cost the rare ones their sites.
 */
final class CallSites {
  private static final int BUDGETS = 32;

  /** Telling start-up from later work takes the whole stack, so only so many of an event are. */
  private static final int FIRST_FEW = 16;

  private static final int MAX_EVENTS = 10_000;

  private final Map<String, Integer> asked = new ConcurrentHashMap<>();

  private final WalkBudget[] budgets = new WalkBudget[BUDGETS];

  /** Racing updates only let an extra walk through. */
  static final class WalkBudget {
    /** After a walk, none follows for this many times its duration. */
    private static final long PAUSE_FACTOR = 400;

    private static final long MAX_UNUSED = TimeUnit.MILLISECONDS.toNanos(100) * PAUSE_FACTOR;

    /** An event floods if so many of it go without a site in the pause after a walk. */
    private static final int FLOOD = 2;

    /**
     * A flood's sites are only a sample anyway, so its pauses between walks are this much longer.
     */
    private static final int FLOOD_FACTOR = 4;

    private volatile long spentUntil;
    private volatile boolean flooded;

    /** Since the last walk. Counted only as far as it matters, so a flood seldom writes here. */
    private int refused;

    /** Of the last walk. */
    private long pause;

    WalkBudget(long now) {
      spentUntil = now - MAX_UNUSED;
    }

    /** Negative while it is spent. */
    long unused(long now) {
      return now - spentUntil;
    }

    void refuse() {
      if (refused < FLOOD * FLOOD_FACTOR) {
        refused++;
      }
    }

    /**
     * Before a walk that will use up what is left. Else each thread that came meanwhile would walk
     * too, and a flood would pass for none, since nothing was refused between those walks.
     */
    void claim(long now, long unused) {
      if (saved(unused) < pause) {
        spentUntil = now + pause;
      }
    }

    /** From what was unused before the walk, so that walks which overlap count only once. */
    void spend(long now, long unused, long cost) {
      long saved = saved(unused);
      pause = cost * PAUSE_FACTOR;
      flooded = refused >= (flooded ? FLOOD * FLOOD_FACTOR : FLOOD) && unused < pause;
      refused = 0;
      spentUntil = now - saved + pause * (flooded ? FLOOD_FACTOR : 1);
    }

    private long saved(long unused) {
      return unused >= MAX_UNUSED ? MAX_UNUSED : flooded ? 0 : unused;
    }
  }

  CallSites() {
    for (int i = 0; i < BUDGETS; i++) {
      budgets[i] = new WalkBudget(System.nanoTime());
    }
  }

  /** The first stack walk takes milliseconds, which would pass for a publisher's wait. */
  static void warmUp() {
    walk(null);
    isStartingUp();
  }

  /** Gives a publication its site, unless the event's budget is spent. */
  void describe(Span publication) {
    WalkBudget budget = budgets[Math.floorMod(publication.event.hashCode(), BUDGETS)];
    long unused = budget.unused(publication.start);
    if (unused < 0) {
      budget.refuse();
      return;
    }
    budget.claim(publication.start, unused);
    long start = System.nanoTime();
    publication.site = walk(publication.parent);
    if (isAmongTheFirst(publication.event) && isStartingUp()) {
      publication.mark(Span.Mark.STARTUP);
    }
    // A pause of the whole JVM is not the walk's doing.
    long cost = Math.min(System.nanoTime() - start, TimeUnit.MILLISECONDS.toNanos(1));
    budget.spend(publication.start, unused, cost);
  }

  private boolean isAmongTheFirst(String event) {
    int seen = asked.getOrDefault(event, 0);
    if (seen == FIRST_FEW || (seen == 0 && asked.size() >= MAX_EVENTS)) {
      return false;
    }
    asked.put(event, seen + 1);
    return true;
  }

  private static boolean isStartingUp() {
    return StackWalker.getInstance().walk(frames -> frames.anyMatch(CallSites::startsApplication));
  }

  private static boolean startsApplication(StackWalker.StackFrame frame) {
    return switch (frame.getClassName()) {
      case "org.springframework.context.support.AbstractApplicationContext" ->
          frame.getMethodName().equals("refresh");
      case "org.springframework.boot.SpringApplication" -> frame.getMethodName().equals("run");
      default -> false;
    };
  }

  static @Nullable String walk(@Nullable Span cause) {
    return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .walk(frames -> firstOfApplication(frames.iterator(), cause));
  }

  /**
   * Code from a jar of its own may be a library's or a module of the application. It counts as the
   * latter if it is named like the nearest code that surely is, or if there is no such code.
   */
  private static @Nullable String firstOfApplication(
      Iterator<StackWalker.StackFrame> frames, @Nullable Span cause) {
    ListenerInfo within = cause == null ? null : cause.listener;
    List<StackWalker.StackFrame> doubtful = new ArrayList<>();
    while (frames.hasNext()) {
      StackWalker.StackFrame frame = frames.next();
      String type = frame.getClassName();
      if (UserCode.isPlumbing(type)) {
        // A returned event is published by the machinery; frames further down are not its site.
        if (within != null && isDelivery(frame.getMethodName())) {
          return firstUnknown(doubtful).orElse(within.name());
        }
      } else if (UserCode.isSurely(frame.getDeclaringClass())
          || (within != null && !within.framework() && type.equals(within.className()))) {
        return site(
            doubtful.stream()
                .filter(other -> UserCode.areKin(other.getClassName(), type))
                .findFirst()
                .orElse(frame));
      } else {
        doubtful.add(frame);
      }
    }
    return firstUnknown(doubtful).orElse(null);
  }

  private static Optional<String> firstUnknown(List<StackWalker.StackFrame> frames) {
    return frames.stream()
        .filter(frame -> !UserCode.isLibrary(frame.getClassName()))
        .findFirst()
        .map(CallSites::site);
  }

  private static String site(StackWalker.StackFrame frame) {
    return UserCode.place(frame.getClassName(), frame.getMethodName(), frame.getLineNumber());
  }

  /** The methods through which core and Spring's method adapters run a listener. */
  private static boolean isDelivery(String method) {
    return method.equals("runHere")
        || method.equals("runAsWritten")
        || method.equals("processEvent");
  }
}
