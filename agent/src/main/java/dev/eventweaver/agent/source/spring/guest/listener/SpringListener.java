package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.support.model.ListenerInfo;
import org.jspecify.annotations.Nullable;

/**
 * What each delivery needs to know about its listener.
 *
 * @param method the name of the method that an {@code @Async} proxy would submit
 * @param handsOff whether such a proxy moves the call, and the agent can follow it
 * @param transactional whether Spring enrols it in the publisher's transaction
 * @param traceable whether the agent can see it run after that
 * @param untyped whether Spring offers it every event, as it does a lambda, and ignores bad casts
 * @param skipReason why it does not run when it is called and not enrolled, if so
 * @param conditionReason why it does not run when its condition is false
 * @param plain whether calling it is known to run it, as far as its wrappers are concerned
 * @param filter what tells the events that it takes, if it is offered others too
 * @param mayDecline whether it decides anew each time if it supports async execution
 */
public record SpringListener(
    Target target,
    String method,
    boolean handsOff,
    boolean transactional,
    boolean traceable,
    boolean untyped,
    @Nullable String skipReason,
    String conditionReason,
    boolean plain,
    @Nullable EventFilter filter,
    boolean mayDecline) {
  public ListenerInfo info() {
    return target.info();
  }
}
