package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import org.jspecify.annotations.Nullable;

/** What all relays of a JVM share. */
public final class RelayContext {
  private final ListenerDirectory listeners;
  private final StrandIds strands = new StrandIds();
  private final Engine engine;
  private volatile @Nullable Parsed parsed;

  private record Parsed(Options options, RelaySettings settings) {}

  public RelayContext(Engine engine, ListenerDirectory listeners) {
    this.engine = engine;
    this.listeners = listeners;
  }

  public static Span.Mode modeOf(Route route) {
    return route == Route.OUTBOX ? Span.Mode.OUTBOX : Span.Mode.DURABLE;
  }

  public ListenerDirectory listeners() {
    return listeners;
  }

  public StrandIds strands() {
    return strands;
  }

  public Tracer tracer() {
    return engine.tracer();
  }

  /**
   * The rule in force decides, so that a switch applies to the rows that wait. Without one, the
   * row's own mode does.
   */
  Route routeOf(StoredListener listener, String event, Route own) {
    Rule rule = engine.dispatcher().rules().decide(listener.callable().info(), event);
    return rule != null && rule.route().stores() ? rule.route() : own;
  }

  RelaySettings settings() {
    Parsed known = parsed;
    Options options = engine.options();
    if (known == null || known.options != options) {
      known = new Parsed(options, RelaySettings.of(options));
      parsed = known;
    }
    return known.settings;
  }
}
