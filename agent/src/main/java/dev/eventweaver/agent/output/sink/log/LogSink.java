package dev.eventweaver.agent.output.sink.log;

import dev.eventweaver.agent.trace.Sink;

/** {@code trace=log}: trees on stderr. */
public final class LogSink {
  private LogSink() {}

  public static Sink start() {
    // One call prints a whole tree, so that nothing else on stderr comes between its lines.
    return TreeSink.start(
        "trace-log",
        tree -> System.err.print(TreeText.render(tree)),
        sighting -> System.err.print(TreeText.render(sighting)),
        count -> System.err.println(TreeText.dropped(count)));
  }
}
