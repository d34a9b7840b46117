package dev.eventweaver.agent.output.sink.otel.sdk;

import dev.eventweaver.agent.output.sink.otel.LateTls;
import io.opentelemetry.common.ComponentLoader;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.common.export.GrpcResponse;
import io.opentelemetry.sdk.common.export.GrpcSender;
import io.opentelemetry.sdk.common.export.GrpcSenderConfig;
import io.opentelemetry.sdk.common.export.GrpcSenderProvider;
import io.opentelemetry.sdk.common.export.HttpResponse;
import io.opentelemetry.sdk.common.export.HttpSender;
import io.opentelemetry.sdk.common.export.HttpSenderConfig;
import io.opentelemetry.sdk.common.export.HttpSenderProvider;
import io.opentelemetry.sdk.common.export.MessageWriter;
import java.lang.reflect.Proxy;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Loads the SDK's parts, but puts off each network client until it has something to send. Merely
 * building one makes the JDK read, once and for all, settings that the application may not have
 * made yet: of TLS, proxies, name look-ups and its HTTP client.
 */
final class LateSenders implements ComponentLoader {
  private final ClassLoader sdk = ComponentLoader.class.getClassLoader();
  private final ComponentLoader standard = ComponentLoader.forClassLoader(sdk);

  @Override
  public <T> Iterable<T> load(Class<T> type) {
    List<T> parts = new ArrayList<>();
    for (T part : standard.load(type)) {
      if (part instanceof HttpSenderProvider http) {
        parts.add(type.cast((HttpSenderProvider) config -> new Http(http, config)));
      } else if (part instanceof GrpcSenderProvider grpc) {
        parts.add(type.cast((GrpcSenderProvider) config -> new Grpc(grpc, config)));
      } else {
        parts.add(part);
      }
    }
    return parts;
  }

  private static @Nullable SSLContext opened(@Nullable SSLContext context)
      throws GeneralSecurityException {
    return context instanceof LateTls late ? late.open() : context;
  }

  /** The same settings with another TLS context. */
  private <C> C with(Class<C> type, C config, @Nullable SSLContext context) {
    return type.cast(
        Proxy.newProxyInstance(
            sdk,
            new Class<?>[] {type},
            (unused, method, arguments) ->
                method.getName().equals("getSslContext")
                    ? context
                    : method.invoke(config, arguments)));
  }

  private class Late<S> {
    private final Callable<S> maker;
    private final Function<S, CompletableResultCode> stopper;
    private @Nullable S sender;
    private boolean stopped;

    Late(Callable<S> maker, Function<S, CompletableResultCode> stopper) {
      this.maker = maker;
      this.stopper = stopper;
    }

    final void use(Consumer<S> sending, Consumer<Throwable> onError) {
      S ready;
      try {
        ready = sender();
      } catch (Exception | LinkageError e) {
        onError.accept(e);
        return;
      }
      sending.accept(ready);
    }

    /** The client's threads inherit the context loader, by which they are found and ended. */
    private synchronized S sender() throws Exception {
      if (stopped) {
        throw new IllegalStateException("The exporter has stopped.");
      }
      if (sender == null) {
        Thread.currentThread().setContextClassLoader(sdk);
        sender = maker.call();
      }
      return sender;
    }

    final synchronized CompletableResultCode stop() {
      stopped = true;
      return sender == null ? CompletableResultCode.ofSuccess() : stopper.apply(sender);
    }
  }

  private final class Http extends Late<HttpSender> implements HttpSender {
    Http(HttpSenderProvider provider, HttpSenderConfig config) {
      super(
          () -> {
            // For an http: address the SDK gives none, and the JDK would then make its default.
            SSLContext context = opened(config.getSslContext());
            return provider.createSender(
                with(
                    HttpSenderConfig.class, config, context == null ? LateTls.of("TLS") : context));
          },
          HttpSender::shutdown);
    }

    @Override
    public void send(
        MessageWriter message, Consumer<HttpResponse> onResponse, Consumer<Throwable> onError) {
      use(sender -> sender.send(message, onResponse, onError), onError);
    }

    @Override
    public CompletableResultCode shutdown() {
      return stop();
    }
  }

  private final class Grpc extends Late<GrpcSender> implements GrpcSender {
    Grpc(GrpcSenderProvider provider, GrpcSenderConfig config) {
      super(
          () ->
              provider.createSender(
                  with(GrpcSenderConfig.class, config, opened(config.getSslContext()))),
          GrpcSender::shutdown);
    }

    @Override
    public void send(
        MessageWriter message, Consumer<GrpcResponse> onResponse, Consumer<Throwable> onError) {
      use(sender -> sender.send(message, onResponse, onError), onError);
    }

    @Override
    public CompletableResultCode shutdown() {
      return stop();
    }
  }
}
