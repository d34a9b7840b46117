package dev.eventweaver.agent.source.spring.guest.delivery;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.listener.ListenerCache;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/**
 * An event on its way through one context or multicaster, on one thread. Frames nest as Spring's
 * calls do, and tell each join point what the ones before it found.
 */
public final class Frame {
  public final SpringPublication publication;
  public final Object subject;
  public final @Nullable AbstractApplicationContext context;

  /** Set where the rules were applied already, on the thread from which the delivery came. */
  final @Nullable Route settled;

  @Nullable Frame outer;

  // Known once the multicast begins.
  @Nullable AbstractApplicationEventMulticaster multicaster;
  public @Nullable ApplicationEvent event;
  public @Nullable ResolvableType type;
  @Nullable ListenerCache cache;

  /** Whether the multicaster has yet to ask for its executor. */
  boolean beforeExecutor;

  /** Whether a listener was routed, or another multicaster took the event over. */
  boolean reached;

  /** Whether the multicaster itself has tried a listener's condition, and left that one out. */
  boolean filtered;

  @Nullable SpringDelivery running;

  /** The one whose listener is enrolling in the thread's transaction, if that is to be followed. */
  @Nullable SpringDelivery enrolling;

  public Frame(
      SpringPublication publication,
      Object subject,
      @Nullable AbstractApplicationContext context,
      @Nullable Route settled) {
    this.publication = publication;
    this.subject = subject;
    this.context = context;
    this.settled = settled;
  }

  /** A frame in which a delivery of this one's event goes on, later or on another thread. */
  Frame continuation(Route route) {
    return new Frame(publication, subject, context, route);
  }

  boolean carries(Object candidate) {
    return candidate == event || EventKinds.subject(candidate) == subject;
  }
}
