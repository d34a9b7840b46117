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
 * rationed: by event, so that a flood of one does not cost the rare ones their sites.
 */
final class CallSites {
  private static final int RATIONS = 32;

  /** Telling start-up from later work takes the whole stack, so only so many of an event are. */
  private static final int FIRST_FEW = 16;

  private static final int MAX_EVENTS = 10_000;

  private final Map<String, Integer> asked = new ConcurrentHashMap<>();

  private final Ration[] rations = new Ration[RATIONS];

  /** Racing updates only let an extra walk through. */
  static final class Ration {
    /** After a walk, none follows for this many times its duration. */
    private static final long PRICE = 400;

    private static final long SAVINGS = TimeUnit.MILLISECONDS.toNanos(100) * PRICE;

    /** An event floods if so many of it go without a site while a walk is paid for. */
    private static final int FLOOD = 2;

    /**
     * A flood's sites are only a sample anyway, so its pauses between walks are this much longer.
     */
    private static final int SURCHARGE = 4;

    private volatile long spentUntil;
    private volatile boolean flooded;

    /** Since the last walk. Counted only as far as it matters, so a flood seldom writes here. */
    private int refused;

    /** Of the last walk. */
    private long price;

    Ration(long now) {
      spentUntil = now - SAVINGS;
    }

    /** Negative while it is spent. */
    long unused(long now) {
      return now - spentUntil;
    }

    void refuse() {
      if (refused < FLOOD * SURCHARGE) {
        refused++;
      }
    }

    /**
     * Before a walk that will use up what is left. Else each thread that came meanwhile would walk
     * too, and a flood would pass for none, since nothing was refused between those walks.
     */
    void claim(long now, long unused) {
      if (saved(unused) < price) {
        spentUntil = now + price;
      }
    }

    /**
     * From what was unused before the walk, so that walks which overlap pay for their time once.
     */
    void spend(long now, long unused, long cost) {
      long saved = saved(unused);
      price = cost * PRICE;
      flooded = refused >= (flooded ? FLOOD * SURCHARGE : FLOOD) && unused < price;
      refused = 0;
      spentUntil = now - saved + price * (flooded ? SURCHARGE : 1);
    }

    private long saved(long unused) {
      return unused >= SAVINGS ? SAVINGS : flooded ? 0 : unused;
    }
  }

  CallSites() {
    for (int i = 0; i < RATIONS; i++) {
      rations[i] = new Ration(System.nanoTime());
    }
  }

  /** The first stack walk takes milliseconds, which would pass for a publisher's wait. */
  static void warmUp() {
    walk(null);
    isStartingUp();
  }

  /** Gives a publication its site, unless the event's ration is spent. */
  void describe(Span publication) {
    Ration ration = rations[Math.floorMod(publication.event.hashCode(), RATIONS)];
    long unused = ration.unused(publication.start);
    if (unused < 0) {
      ration.refuse();
      return;
    }
    ration.claim(publication.start, unused);
    long start = System.nanoTime();
    publication.site = walk(publication.parent);
    if (isAmongTheFirst(publication.event) && isStartingUp()) {
      publication.mark(Span.Mark.STARTUP);
    }
    // A pause of the whole JVM is not the walk's doing.
    long cost = Math.min(System.nanoTime() - start, TimeUnit.MILLISECONDS.toNanos(1));
    ration.spend(publication.start, unused, cost);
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

  private static @Nullable String walk(@Nullable Span cause) {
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
