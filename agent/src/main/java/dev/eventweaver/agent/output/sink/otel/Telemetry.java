package dev.eventweaver.agent.output.sink.otel;

import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.trace.Span;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the sink asks of OpenTelemetry. It is implemented in the SDK's class loader. */
public interface Telemetry {
  /**
   * What an implementation is constructed with.
   *
   * @param epochNanos converts a value of {@code System.nanoTime}
   * @param waiting by listener, the deliveries that are yet to run, if there are any
   * @param capacity the bound of each queue
   * @param dropped the spans that never reached the SDK
   */
  record Sources(
      LongUnaryOperator epochNanos,
      Supplier<Map<List<String>, ListenerBacklog>> waiting,
      IntSupplier capacity,
      LongSupplier dropped) {}

  /** Ties one of our spans to its counterpart. The fields of that are the implementation's. */
  final class Link {
    public final Span span;
    public final @Nullable Link parent;

    /** Guarded by this link. */
    public @Nullable Object context;

    /** Belongs to the span's thread. */
    public @Nullable Object scope;

    boolean entered;

    Link(Span span, @Nullable Link parent) {
      this.span = span;
      this.parent = parent;
    }
  }

  /** Whether spans go through the OpenTelemetry Java agent, and so can join its traces. */
  boolean joinsAgent();

  /** Starts a span now, on its own thread and within whatever trace that thread is in. */
  void enter(Link link);

  /** Ends an entered span, on the same thread unless its scope was closed there. */
  void leave(Link link);

  /** Records a span that was not entered, at any time after its end and on any thread. */
  void replay(Link link);

  /** The span as a W3C header, for a link from another process. */
  @Nullable String traceparent(Link link);

  /** Sends what is left and ends the SDK's threads. It may block. */
  void close();
}
