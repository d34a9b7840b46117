package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.trace.Span;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells the failures that reach a publisher from those that an error handler swallows. */
final class Failures {
  private static final int MAX_WAITING = 256;
  private static final int MAX_CAUSES = 16;

  /** A listener's failure, until its publication ends. */
  record Thrown(Span publication, ListenerEvidence evidence, Throwable failure) {}

  private Failures() {}

  static void add(List<Thrown> waiting, Thrown thrown) {
    // The publication of a delivery that waited for a transaction has ended already.
    if (waiting.size() == MAX_WAITING) {
      waiting.remove(0);
    }
    waiting.add(thrown);
  }

  static void settle(List<Thrown> waiting, Span publication, @Nullable Throwable toPublisher) {
    List<Thrown> own = waiting.stream().filter(each -> each.publication == publication).toList();
    waiting.removeIf(each -> each.publication == publication);
    if (toPublisher == null || own.isEmpty()) {
      return;
    }
    List<Thrown> reached = own.stream().filter(each -> holds(toPublisher, each.failure)).toList();
    // An error handler may throw something else in its place, which ends the publication.
    (reached.isEmpty() ? own.subList(own.size() - 1, own.size()) : reached)
        .forEach(Failures::charge);
  }

  private static boolean holds(Throwable outer, Throwable failure) {
    Throwable cause = outer;
    for (int i = 0; cause != null && i < MAX_CAUSES; i++, cause = cause.getCause()) {
      for (Throwable suppressed : cause.getSuppressed()) {
        if (suppressed == failure) {
          return true;
        }
      }
      if (cause == failure) {
        return true;
      }
    }
    return false;
  }

  /** By its class alone, since a message may quote the event. */
  private static void charge(Thrown thrown) {
    Throwable own =
        thrown.failure instanceof UndeclaredThrowableException wrapper && wrapper.getCause() != null
            ? wrapper.getCause()
            : thrown.failure;
    ListenerEvidence evidence = thrown.evidence;
    String detail = "throws " + own.getClass().getName() + " to its publisher";
    evidence.saw(
        Hazard.Kind.FAILURE.because(detail),
        evidence.place(detail, () -> Places.of(own, evidence.listener())));
  }
}
