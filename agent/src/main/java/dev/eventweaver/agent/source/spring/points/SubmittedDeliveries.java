package dev.eventweaver.agent.source.spring.points;

import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The traced deliveries that an executor of the application has taken and not begun. One that
 * discards a task, or is shut down with a backlog, tells nobody, so the trace's end accounts for
 * them.
 */
public final class SubmittedDeliveries {
  /** Discarded ones stay until that end. */
  private static final int MAX_FOLLOWED = 10_000;

  private static final String REASON =
      "its executor had discarded it, or not yet begun it, when the trace ended";

  private final Tracer tracer;
  private final Set<Ticket> waiting = ConcurrentHashMap.newKeySet();

  /** It holds no application object. */
  public static final class Ticket {
    private final Span publication;
    private final ListenerInfo listener;

    private Ticket(Span publication, ListenerInfo listener) {
      this.publication = publication;
      this.listener = listener;
    }
  }

  SubmittedDeliveries(Tracer tracer) {
    this.tracer = tracer;
    tracer.sinks().beforeFileEnds(this::account);
  }

  /** Null if the delivery is not followed. */
  public @Nullable Ticket submitted(Span publication, ListenerInfo listener) {
    if (publication.id() == 0 || !publication.isRecorded() || waiting.size() >= MAX_FOLLOWED) {
      return null;
    }
    Ticket ticket = new Ticket(publication, listener);
    waiting.add(ticket);
    return ticket;
  }

  /** It has begun, or was refused, and has a record either way. */
  public void settled(@Nullable Ticket ticket) {
    if (ticket != null) {
      waiting.remove(ticket);
    }
  }

  private void account() {
    for (Ticket ticket : waiting.toArray(new Ticket[0])) {
      if (waiting.remove(ticket)) {
        tracer.skip(ticket.publication, ticket.listener, REASON);
      }
    }
  }
}
