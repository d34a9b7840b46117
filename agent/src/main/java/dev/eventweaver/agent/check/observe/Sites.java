package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.trace.Span;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Gives publications the line that a fault will name. That takes a walk of the stack, so beyond an
 * event's first few it is done only now and then.
 */
final class Sites {
  private static final int FIRST_FEW = 200;
  private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(100);
  private static final int MAX_EVENTS = 10_000;

  private final Map<String, Walks> byEvent = new ConcurrentHashMap<>();

  /** A race on these only lets one more walk through. */
  private static final class Walks {
    int count;
    long last;
  }

  void find(Span publication) {
    if (publication.site() != null
        || UserCode.isSprings(publication.event())
        || byEvent.size() > MAX_EVENTS) {
      return;
    }
    Walks walks = byEvent.computeIfAbsent(publication.event(), unused -> new Walks());
    long now = System.nanoTime();
    if (walks.count < FIRST_FEW || now - walks.last > PAUSE) {
      walks.count = Math.min(walks.count + 1, FIRST_FEW);
      walks.last = now;
      publication.findSite();
    }
  }
}
