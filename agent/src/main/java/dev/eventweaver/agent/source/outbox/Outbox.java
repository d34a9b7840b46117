package dev.eventweaver.agent.source.outbox;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.support.option.Options;

/** The option {@code durable=}. */
public final class Outbox implements Feature {
  public Outbox(Engine engine) {}

  @Override
  public void configure(Options added) {}
}
