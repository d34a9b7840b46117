package dev.eventweaver.agent.trace;

import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the latest publications whose deliveries were stored, so that a redelivery in this JVM
 * joins its tree. Any other one starts a tree of its own, and names its {@link Origin}.
 */
final class Origins {
  private static final int REMEMBERED = 4096;

  final String run =
      HexFormat.of()
          .toHexDigits(ThreadLocalRandom.current().nextLong() ^ System.currentTimeMillis() << 20);

  private final Map<Long, Span> recent = new LinkedHashMap<>();

  String describe(Span publication) {
    int sinks = publication.keeping(publication.seen);
    String traceparent = null;
    for (int rest = sinks; rest != 0 && traceparent == null; rest &= rest - 1) {
      traceparent =
          publication.audience.outlets[Integer.numberOfTrailingZeros(rest)].traceparent(
              publication);
    }
    if (publication.id != 0) {
      remember(publication);
    }
    return new Origin(run, publication.id, publication.depth, traceparent).text();
  }

  private synchronized void remember(Span publication) {
    recent.put(publication.id, publication);
    if (recent.size() > REMEMBERED) {
      recent.remove(recent.keySet().iterator().next());
    }
  }

  synchronized @Nullable Span find(@Nullable Origin origin) {
    return origin != null && origin.run().equals(run) ? recent.get(origin.id()) : null;
  }

  /** A span holds on to its sinks, with their buffers. */
  synchronized void forget() {
    recent.clear();
  }
}
