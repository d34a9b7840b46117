package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.Connection;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.output.sink.SpanJson;
import dev.eventweaver.agent.output.sink.log.Tree;
import dev.eventweaver.agent.output.sink.log.TreeSink;
import dev.eventweaver.agent.output.sink.log.TreeText;
import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.Span;
import java.io.IOException;
import java.util.List;

/**
 * Sends causal trees to a client of {@code tail}. That happens on the sink's thread, so a client
 * that stalls only makes the sink drop what it cannot hold.
 */
final class TailStream {
  final TreeSink sink;

  private final Connection client;
  private final long minNanos;
  private final boolean json;
  private final SpanJson records = new SpanJson(System.nanoTime());

  TailStream(Connection client, long minNanos, boolean json) {
    this.client = client;
    this.minNanos = minNanos;
    this.json = json;
    sink =
        TreeSink.start(
            "tail",
            this::show,
            this::showRunning,
            count -> send(new Message().with("dropped", count)));
  }

  private void show(Tree tree) {
    List<Span> spans = tree.spans();
    if (spans.stream().anyMatch(span -> span.durationNanos() >= minNanos)) {
      List<String> lines =
          json
              ? spans.stream().map(span -> records.encode(span, sink)).toList()
              : TreeText.render(tree).lines().toList();
      send(new Message().with("lines", lines));
    }
  }

  private void showRunning(RunningDelivery inProgress) {
    if (inProgress.delivery().durationNanos() >= minNanos) {
      List<String> lines =
          json ? records.encode(inProgress, sink) : TreeText.render(inProgress).lines().toList();
      send(new Message().with("lines", lines).with("running", true));
    }
  }

  private void send(Message message) {
    try {
      client.send(message);
    } catch (IOException gone) {
      // This wakes the client's own thread, which turns the sink off.
      client.close();
    }
  }
}
