package dev.eventweaver.agent.output;

import dev.eventweaver.agent.trace.Sink;

/** A sink that an option turned on, and what is left to do once it has stopped. */
record Output(Sink sink, Runnable afterwards) {
  Output(Sink sink) {
    this(sink, () -> {});
  }
}
