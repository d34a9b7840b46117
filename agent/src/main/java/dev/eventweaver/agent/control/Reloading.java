package dev.eventweaver.agent.control;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.engine.Lifecycle;
import dev.eventweaver.agent.support.option.Options;

/** The option {@code reload=}. */
public final class Reloading implements Feature {
  public Reloading(Engine engine, Lifecycle lifecycle) {}

  @Override
  public void configure(Options added) {}
}
