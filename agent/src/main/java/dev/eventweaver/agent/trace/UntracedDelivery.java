package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A delivery that began while nothing was watching, and so shows only in its thread's stack: as
 * frames that call listeners, with none of the agent's after them.
 */
final class UntracedDelivery {
  private static final String AGENT = "dev.eventweaver.agent.";
  private static final String CORE = "dev.eventweaver.";
  private static final String SPRING = "org.springframework.";
  private static final String SPRING_EVENTS = SPRING + "context.event.";

  final WeakReference<Thread> thread;

  /** Whether these frames are surely in a listener. An {@code @Async} method may be anything. */
  private final boolean sure;

  /** From the thread's first frame up to the last of this delivery, as class#method. */
  private final List<String> calls;

  private final int entryFrame;

  /** How many of the calls last for as long as the delivery does. */
  private int lasting;

  private UntracedDelivery(Thread thread, List<String> calls, int entryFrame, int lasting) {
    this.thread = new WeakReference<>(thread);
    this.calls = calls;
    this.entryFrame = entryFrame;
    this.lasting = lasting;
    sure =
        !calls.get(entryFrame).contains(".AsyncExecutionInterceptor#")
            && !isCore(calls.get(entryFrame));
  }

  /** Virtual threads are not searched: the JDK has no list of them. */
  static List<UntracedDelivery> search() {
    List<UntracedDelivery> found = new ArrayList<>();
    try {
      Thread.getAllStackTraces()
          .forEach(
              (thread, frames) -> {
                // Later looks ask the thread itself, which on newer JDKs hides more frames.
                if (untraced(frames).stream().anyMatch(UntracedDelivery::callsListener)) {
                  search(thread, thread.getStackTrace(), found);
                }
              });
    } catch (SecurityException forbidden) {
      // Then only what begins from now on is known.
    }
    return found;
  }

  private static void search(
      Thread thread, StackTraceElement[] frames, List<UntracedDelivery> found) {
    List<String> calls = untraced(frames);
    for (int entryFrame = 0; entryFrame < calls.size(); entryFrame++) {
      if (callsListener(calls.get(entryFrame))) {
        int entry = entryFrame + 1;
        while (entry < calls.size()
            && passesOn(calls.get(entry))
            && !callsListener(calls.get(entry))) {
          entry++;
        }
        int end = entry;
        while (end < calls.size() && !callsListener(calls.get(end))) {
          end++;
        }
        if (end > entry) {
          found.add(new UntracedDelivery(thread, calls.subList(0, end), entryFrame, entry + 1));
        }
      }
    }
  }

  /** Outermost first. Lines are left out, as a method loses them when its class is woven. */
  private static List<String> untraced(StackTraceElement[] frames) {
    List<String> calls = new ArrayList<>();
    for (int i = frames.length - 1; i >= 0 && !frames[i].getClassName().startsWith(AGENT); i--) {
      calls.add(frames[i].getClassName() + "#" + frames[i].getMethodName());
    }
    return calls;
  }

  private static boolean callsListener(String call) {
    return call.equals(SPRING_EVENTS + "SimpleApplicationEventMulticaster#doInvokeListener")
        || call.equals(SPRING_EVENTS + "ApplicationListenerMethodAdapter#doInvoke")
        || call.startsWith(SPRING + "aop.interceptor.AsyncExecutionInterceptor#lambda$")
        || isCore(call);
  }

  private static boolean isCore(String call) {
    return call.startsWith(CORE);
  }

  private static boolean passesOn(String call) {
    return UserCode.isGenerated(call)
        || (UserCode.isPlumbing(call) && !call.startsWith(SPRING))
        || call.startsWith(SPRING_EVENTS)
        || call.startsWith(SPRING + "aop.")
        || call.startsWith(SPRING + "cglib.")
        || call.startsWith(SPRING + "transaction.");
  }

  boolean isStillIn(StackTraceElement[] frames) {
    List<String> now = untraced(frames);
    return now.size() >= lasting && now.subList(0, lasting).equals(calls.subList(0, lasting));
  }

  /** Its listener, or null if it does not seem to be in one. */
  @Nullable ListenerInfo identify(List<ListenerInfo> known) {
    for (int i = entryFrame + 1; i < calls.size(); i++) {
      String call = calls.get(i);
      List<ListenerInfo> named = known.stream().filter(each -> each.name().equals(call)).toList();
      if (!named.isEmpty()) {
        lasting = i + 1;
        // A frame does not say which overload it is.
        return named.stream().distinct().count() == 1 ? named.get(0) : namedAfter(call);
      }
    }
    String entry = calls.get(lasting - 1);
    return sure || known.stream().anyMatch(each -> isIn(entry, each)) ? namedAfter(entry) : null;
  }

  /** Core also calls what is no listener, such as the body of a transaction. */
  private boolean isIn(String entry, ListenerInfo listener) {
    String caller = calls.get(entryFrame);
    return isCore(caller)
        && !caller.contains("Transaction")
        && entry.startsWith(listener.className() + "#");
  }

  private static ListenerInfo namedAfter(String call) {
    String type = call.substring(0, call.indexOf('#'));
    boolean framework = UserCode.isPlumbing(type);
    return new ListenerInfo(
        call, type, List.of(), 0, null, null, false, null, framework, "", null, "");
  }
}
