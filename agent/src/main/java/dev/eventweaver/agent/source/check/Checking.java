package dev.eventweaver.agent.source.check;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.support.option.Options;

/** The option {@code check=}, and the evidence that the command of that name gathers. */
public final class Checking implements Feature {
  public Checking(Engine engine) {}

  @Override
  public void configure(Options added) {}
}
