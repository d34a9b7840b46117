package dev.eventweaver.agent.output;

import dev.eventweaver.agent.support.option.Setting;
import dev.eventweaver.agent.trace.Sink;

/** A sink that an option turned on, and what is left to do once it has stopped. */
record Output(Setting setting, Sink sink, Runnable afterwards) {
  Output(Setting setting, Sink sink) {
    this(setting, sink, () -> {});
  }
}
