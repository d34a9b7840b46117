package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Message;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One endpoint's row in {@code top --by endpoint}. */
final class EndpointRow {
  static final String OTHERS = "(others)";
  private static final int MAX_LISTENERS = 100;

  /** The time in one listener, and for how long of that a connection was held. */
  record Share(String listener, long waited, long connection) {
    Share plus(Share other) {
      return new Share(listener, waited + other.waited, connection + other.connection);
    }
  }

  /** What a stretch of time was, to its endpoint. */
  enum Part {
    /** A request, a run of a scheduled method or a message. */
    CALL,
    /** The return of an asynchronous request to the server. */
    CONTINUATION,
    /** A publication that serves no endpoint, and has the row of its call site. */
    SITE,
    /** Listeners that ran for a call or publication, though not inside it. */
    REST
  }

  private final String name;
  private final Map<String, Share> listeners = new HashMap<>();
  private boolean called;
  private boolean asynchronous;
  private long requests;
  private long total;
  private long connection;

  EndpointRow(String name) {
    this.name = name;
  }

  synchronized void add(Part part, long nanos, long connectionNanos, Collection<Share> shares) {
    requests += part == Part.CALL || part == Part.SITE ? 1 : 0;
    called |= part == Part.CALL;
    asynchronous |= part == Part.CONTINUATION;
    total += nanos;
    connection += connectionNanos;
    for (Share share : shares) {
      boolean fits = listeners.size() < MAX_LISTENERS || listeners.containsKey(share.listener);
      listeners.merge(fits ? share.listener : OTHERS, share, Share::plus);
    }
  }

  synchronized boolean heldConnection() {
    return connection > 0;
  }

  /** Connections are followed only in calls, and only if the pool is one that the agent knows. */
  synchronized Message describe(boolean poolKnown) {
    boolean known = poolKnown && called;
    List<Message> shares = new ArrayList<>();
    listeners.forEach(
        (listener, sum) ->
            shares.add(
                new Message()
                    .with("listener", listener)
                    .with("waited", sum.waited)
                    .with("connection", known ? sum.connection : null)));
    shares.sort(
        Comparator.<Message>comparingLong(share -> -share.number("waited"))
            .thenComparing(share -> share.text("listener")));
    return new Message()
        .with("endpoint", name)
        .with("requests", requests)
        .with("total", total)
        .with("waited", shares.stream().mapToLong(share -> share.number("waited")).sum())
        .with("connection", known ? connection : null)
        .with("asynchronous", asynchronous ? true : null)
        .with("listeners", shares);
  }
}
