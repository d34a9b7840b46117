package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.RefusalCounts;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Where listeners really run under some rules: a rule that the outbox refuses moves nothing. */
final class Placement {
  private final Engine engine;
  private final Map<ListenerInfo, String> ofOutbox;

  /** Goes by what the outbox knows of these listeners already. */
  Placement(Engine engine, Collection<ListenerInfo> listeners) {
    this.engine = engine;
    boolean stores =
        engine.dispatcher().rules().list().stream().anyMatch(rule -> rule.route().stores());
    ofOutbox =
        stores
            ? engine
                .feature(Outbox.class)
                .obstacles(
                    listeners.stream()
                        .filter(listener -> !listener.framework())
                        .collect(Collectors.toSet()))
            : Map.of();
  }

  /** Why a listener does not take a route, as a clause; null if it does. */
  @Nullable String obstacle(Route route, ListenerInfo listener) {
    String obstacle = route.obstacle(listener);
    if (obstacle != null || !route.stores()) {
      return obstacle;
    }
    return ofOutbox.getOrDefault(listener, engine.dispatcher().refusals().latest(listener));
  }

  /** The rule, unless it is not applied to the listener. */
  @Nullable Rule applied(@Nullable Rule rule, ListenerInfo listener) {
    return rule != null && obstacle(rule.route(), listener) == null ? rule : null;
  }

  static String mode(@Nullable Rule applied, ListenerInfo listener) {
    return (applied != null ? applied.route() : listener.async() ? Route.ASYNC : Route.SYNC).word();
  }

  /** The listener's refused publications, or null if there are none. */
  @Nullable List<Message> refusals(ListenerInfo listener) {
    return describe(engine.dispatcher().refusals().of(listener));
  }

  static @Nullable List<Message> describe(List<RefusalCounts.Count> counts) {
    return counts.isEmpty()
        ? null
        : counts.stream()
            .map(
                each ->
                    new Message()
                        .with("kind", each.kind().label())
                        .with("reason", each.reason())
                        .with("count", each.count()))
            .toList();
  }
}
