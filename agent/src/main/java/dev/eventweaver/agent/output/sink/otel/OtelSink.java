package dev.eventweaver.agent.output.sink.otel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.output.sink.SpanQueue;
import dev.eventweaver.agent.output.sink.otel.Telemetry.Link;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * {@code trace=otel}. On its own it replays ended spans to a private SDK, on the queue's thread.
 * Beside the OpenTelemetry Java agent it uses that one's SDK, on the application's threads, because
 * only there is the request's context.
 *
 * <p>That agent connects to our copy of the API as its classes load, and may come after us on the
 * command line. So at start-up nothing is loaded until either it or the first span is there.
 */
public final class OtelSink implements Sink {
  private static final String OTHER_AGENT = "io.opentelemetry.javaagent.OpenTelemetryAgent";
  private static final int CAPACITY = 1 << 16;
  private static final long LOAD_MILLIS = 20_000;
  private static final long FLUSH_MILLIS = 5_000;

  private final SpanQueue queue = new SpanQueue("trace-otel", CAPACITY, new Exporter());
  private final CountDownLatch loaded = new CountDownLatch(1);
  private final Telemetry.Sources sources;
  private final Runnable onFailure;
  private volatile boolean wanted;
  private volatile @Nullable Boolean besideAgent;
  private volatile @Nullable Telemetry telemetry;

  /** Whether the configuring thread waits for the SDK, and reports a failure itself. */
  private final boolean awaited;

  private volatile @Nullable String failure;

  private OtelSink(Engine engine, boolean awaited, Runnable onFailure) {
    sources =
        new Telemetry.Sources(
            engine.tracer()::epochNanos,
            () -> ListenerBacklog.byListener(engine),
            () -> engine.options().count(Key.QUEUE),
            queue::dropped);
    this.awaited = awaited;
    this.onFailure = onFailure;
    wanted = awaited || isAgentPresent();
  }

  /**
   * Starts the sink's thread. If the application is running, the SDK is loaded before this returns,
   * and what is wrong with its settings is an {@link IllegalStateException}.
   *
   * @param onFailure runs once a later failure to load is logged
   */
  public static OtelSink start(Engine engine, Runnable onFailure) {
    boolean running = engine.isRunning();
    OtelSink sink = new OtelSink(engine, running, onFailure);
    sink.queue.start();
    if (running && sink.awaitLoad() && sink.failure != null) {
      sink.stop();
      throw new IllegalStateException(sink.failure);
    }
    return sink;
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
    Link link = new Link(span, span.parentState(this) instanceof Link parent ? parent : null);
    Telemetry ready = telemetry;
    if (ready == null) {
      ready = request();
    }
    if (ready != null && ready.joinsAgent()) {
      ready.enter(link);
      link.entered = true;
    }
    return link;
  }

  @Override
  public void leave(Span delivery) {
    if (delivery.state(this) instanceof Link link && link.scope instanceof AutoCloseable scope) {
      link.scope = null;
      try {
        scope.close();
      } catch (Exception e) {
        throw new IllegalStateException(e);
      }
    }
  }

  @Override
  public @Nullable String traceparent(Span publication) {
    Telemetry ready = telemetry;
    return ready != null && publication.state(this) instanceof Link link
        ? ready.traceparent(link)
        : null;
  }

  @Override
  public void close(Span span) {
    Telemetry ready = telemetry;
    if (ready != null && span.state(this) instanceof Link link && link.entered) {
      ready.leave(link);
    } else {
      queue.offer(span);
    }
  }

  @Override
  public boolean wantsSites() {
    return true;
  }

  @Override
  public void stop() {
    queue.stop(LOAD_MILLIS + FLUSH_MILLIS);
  }

  /** The first spans wait for the load only where they would otherwise miss their trace. */
  private @Nullable Telemetry request() {
    wanted = true;
    Boolean beside = besideAgent;
    if (beside == null) {
      beside = isAgentPresent();
      besideAgent = beside;
    }
    if (beside && !awaitLoad()) {
      besideAgent = false;
    }
    return telemetry;
  }

  private boolean awaitLoad() {
    try {
      return loaded.await(LOAD_MILLIS, MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private static boolean isAgentPresent() {
    try {
      Class.forName(OTHER_AGENT, false, null);
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private final class Exporter implements SpanQueue.Worker {
    private @Nullable SdkLoader loader;

    @Override
    public void take(Span span) {
      loadIfWanted();
      Telemetry ready = telemetry;
      if (ready != null && span.state(OtelSink.this) instanceof Link link) {
        ready.replay(link);
      }
    }

    @Override
    public void tick(long droppedInAll) {
      loadIfWanted();
    }

    @Override
    public void finish() {
      loaded.countDown();
      Telemetry ready = telemetry;
      if (ready != null) {
        Thread flush = Threads.daemon("trace-otel-flush", ready::close);
        flush.start();
        Threads.join(flush, FLUSH_MILLIS);
        if (flush.isAlive()) {
          flush.interrupt();
          Log.warn(
              "The last spans and metrics were not sent within "
                  + FLUSH_MILLIS / 1000
                  + " s, and are lost. Check the receiver at OTEL_EXPORTER_OTLP_ENDPOINT.");
        }
      }
      if (loader != null) {
        loader.interruptThreads();
      }
      if (queue.dropped() > 0) {
        Log.warn(SpanQueue.shortfall("trace=otel", queue.dropped()));
      }
    }

    private void loadIfWanted() {
      if (loaded.getCount() == 0 || !wanted) {
        return;
      }
      try {
        loader = new SdkLoader();
        telemetry = loader.connect(sources);
      } catch (InvocationTargetException e) {
        failure = explain(e.getTargetException());
      } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
        failure = explain(e);
      } finally {
        loaded.countDown();
      }
      if (failure != null && !awaited) {
        Log.error("Cannot start trace=otel: " + failure);
        onFailure.run();
      }
    }

    private static String explain(Throwable thrown) {
      String cause = Text.describe(thrown).replaceFirst("^[\\w.]*ConfigurationException: ", "");
      return cause
          + (cause.endsWith(".") ? "" : ".")
          + (thrown instanceof LinkageError
              ? " It needs the JDK modules java.logging and java.net.http."
              : " Check the OTEL_* settings; the one exporter that the agent carries is otlp.");
    }
  }
}
