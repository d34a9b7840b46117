package dev.eventweaver.agent.output.sink.otel.sdk;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.eventweaver.agent.output.sink.otel.Telemetry;
import dev.eventweaver.agent.support.jvm.AgentIdentity;
import dev.eventweaver.agent.support.model.ListenerInfo;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextStorage;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.resources.Resource;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes OpenTelemetry's spans, with the Java agent's SDK if there is one, else with its own. */
public final class SdkTelemetry implements Telemetry {
  private static final String SCOPE = "dev.eventweaver";
  private static final AttributeKey<String> SERVICE = AttributeKey.stringKey("service.name");
  private static final Map<String, String> DEFAULTS =
      Map.of("otel.exporter.otlp.protocol", "http/protobuf", "otel.bsp.max.queue.size", "16384");

  /** Neither is used, and a setting meant for another SDK in this process must not stop ours. */
  private static final Map<String, String> FIXED =
      Map.of("otel.logs.exporter", "none", "otel.propagators", "none");

  private final @Nullable OpenTelemetrySdk own;
  private final LongUnaryOperator epochNanos;
  private final Tracer tracer;
  private final Metrics metrics;

  public SdkTelemetry(Sources sources) {
    // Where the Java agent has taken over the API's context, it has taken over its global too.
    boolean bridged =
        ContextStorage.get().getClass().getName().startsWith("io.opentelemetry.javaagent.");
    own = bridged ? null : configure();
    OpenTelemetry api = own == null ? GlobalOpenTelemetry.get() : own;
    String version = AgentIdentity.agentVersion();
    epochNanos = sources.epochNanos();
    tracer = api.getTracer(SCOPE, version);
    metrics =
        new Metrics(api.meterBuilder(SCOPE).setInstrumentationVersion(version).build(), sources);
  }

  private static OpenTelemetrySdk configure() {
    return AutoConfiguredOpenTelemetrySdk.builder()
        .disableShutdownHook()
        .setComponentLoader(new LateSenders())
        .addPropertiesSupplier(() -> DEFAULTS)
        .addPropertiesCustomizer(unused -> FIXED)
        .addResourceCustomizer((resource, unused) -> named(resource))
        .build()
        .getOpenTelemetrySdk();
  }

  private static Resource named(Resource resource) {
    boolean unnamed =
        Objects.equals(resource.getAttribute(SERVICE), Resource.getDefault().getAttribute(SERVICE));
    return unnamed
        ? resource.toBuilder().put(SERVICE, AgentIdentity.application()).build()
        : resource;
  }

  @Override
  public boolean joinsAgent() {
    return own == null;
  }

  @Override
  @SuppressWarnings("MustBeClosedChecker") // The scope ends in leave.
  public void enter(Link link) {
    // A publication belongs to what its thread is doing, which may be a span inside a listener. A
    // delivery belongs to its publication, on whatever thread it runs.
    boolean delivery = link.span.listener() != null;
    Context parent = delivery && link.parent != null ? replayed(link.parent) : Context.current();
    Context context = parent.with(builder(link, parent).startSpan());
    synchronized (link) {
      link.context = context;
    }
    if (delivery) {
      link.scope = context.makeCurrent();
    }
  }

  @Override
  public void leave(Link link) {
    if (link.scope instanceof Scope scope) {
      link.scope = null;
      scope.close();
    }
    describe(link).end();
  }

  @Override
  public void replay(Link link) {
    long end = link.span.startNanos() + link.span.durationNanos();
    describe(link).end(epochNanos.applyAsLong(end), NANOSECONDS);
  }

  @Override
  public @Nullable String traceparent(Link link) {
    return TraceParents.of(replayed(link));
  }

  @Override
  public void close() {
    // The last collection needs the observers.
    if (own != null) {
      own.close();
    }
    metrics.close();
  }

  /** The link's context. Children end first, so it is often they who start their parent's span. */
  private Context replayed(Link link) {
    synchronized (link) {
      if (link.context instanceof Context known) {
        return known;
      }
      Context parent = link.parent == null ? Context.root() : replayed(link.parent);
      long start = epochNanos.applyAsLong(link.span.startNanos());
      Context context =
          parent.with(builder(link, parent).setStartTimestamp(start, NANOSECONDS).startSpan());
      link.context = context;
      return context;
    }
  }

  private SpanBuilder builder(Link link, Context parent) {
    ListenerInfo listener = link.span.listener();
    String name = listener == null ? "publish " + link.span.event() : "deliver " + listener.name();
    return TraceParents.link(tracer.spanBuilder(name).setParent(parent), link.span.origin());
  }

  private Span describe(Link link) {
    Context context = replayed(link);
    metrics.record(link.span, context);
    Span span = Span.fromContext(context);
    if (span.isRecording()) {
      span.setAllAttributes(Labels.ofSpan(link.span));
      String error = Labels.error(link.span);
      if (error != null) {
        span.setStatus(StatusCode.ERROR, error);
      }
    }
    return span;
  }
}
