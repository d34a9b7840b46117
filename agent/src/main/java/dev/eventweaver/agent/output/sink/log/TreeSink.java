package dev.eventweaver.agent.output.sink.log;

import dev.eventweaver.agent.output.sink.SpanQueue;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Assembles spans into causal trees, and hands them to a consumer in the order in which their
 * publications ended. A tree waits up to a second for deliveries that end after their publication;
 * a later one comes as a tree of its own. Memory is bounded: under overload, whole trees are
 * dropped.
 */
public final class TreeSink implements Sink {
  private static final int CAPACITY = 1 << 16;

  private final SpanQueue queue;

  private final Assembler assembler;

  private TreeSink(
      String name, Consumer<Tree> trees, Consumer<RunningDelivery> overdue, LongConsumer drops) {
    assembler = new Assembler(this, trees, overdue, drops);
    queue = new SpanQueue(name, CAPACITY, assembler);
  }

  /**
   * Starts the sink's thread, which {@link #stop} ends. The consumers run on it, and may block.
   *
   * @param name for the thread
   * @param overdue told of deliveries that have been running for long
   * @param drops told, at most once a second, how many more spans were dropped
   */
  public static TreeSink start(
      String name, Consumer<Tree> trees, Consumer<RunningDelivery> overdue, LongConsumer drops) {
    TreeSink sink = new TreeSink(name, trees, overdue, drops);
    sink.queue.start();
    return sink;
  }

  /** The number of spans dropped so far. */
  public long dropped() {
    return queue.dropped();
  }

  @Override
  public void begin(RunningView runningView) {
    assembler.runningView = runningView;
  }

  @Override
  public int weigh(Span top) {
    return queue.hasRoom() ? 1 : LOST;
  }

  @Override
  public void miss(Span span) {
    queue.drop();
  }

  @Override
  public Object open(Span span) {
    // Its publication says that it was stored, whenever the delivery comes.
    Object cause = span.redelivery() == null ? span.parentState(this) : null;
    return new Branch(span, cause instanceof Branch parent ? parent : null);
  }

  @Override
  public void expect(Span publication, ListenerInfo listener) {
    if (publication.state(this) instanceof Branch node) {
      node.expect(listener.name());
    }
  }

  @Override
  public void close(Span span) {
    if (!queue.offer(span) && span.state(this) instanceof Branch node) {
      node.dropped = true;
    }
  }

  @Override
  public boolean wantsExpectations() {
    return true;
  }

  @Override
  public boolean wantsSites() {
    return true;
  }

  @Override
  public void stop() {
    queue.stop();
  }
}
