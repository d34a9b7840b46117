package dev.eventweaver.tests.carry;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import defaults.Settling;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The classes named here read JVM-wide settings once, as they initialise. */
class JvmDefaultsIT {
  private static final String NEVER =
      "sun.security.ssl.SSLContextImpl$DefaultManagersHolder java.util.logging.LogManager";
  private static final String TLS = " sun.security.ssl.SSLContextImpl$AbstractTLSContext";
  private static final String NETWORK =
      " java.net.ProxySelector sun.net.InetAddressCachePolicy jdk.internal.net.http.common.Utils";
  private static final int PATIENCE_MILLIS = 60_000;
  private static final String PASSWORD = "example";
  private static final String AN_HOUR = "3600000";
  private static final InetSocketAddress LOOPBACK =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  @TempDir static Path directory;

  @BeforeAll
  static void makeTrustStore() {
    List<String> keytool = new ArrayList<>(List.of(Jdk.current().tool("keytool").toString()));
    keytool.addAll(
        List.of("-genkeypair -keyalg EC -dname CN=shop -ext san=ip:127.0.0.1".split(" ")));
    keytool.addAll(List.of("-keystore", store().toString(), "-storepass", PASSWORD));
    Child.start(new ProcessBuilder(keytool)).finish().succeeded();
  }

  @Test
  void anExportOverHttpsWaitsForTheApplicationsTrustStore() throws Exception {
    HttpsServer server = HttpsServer.create(LOOPBACK, 0);
    server.setHttpsConfigurator(new HttpsConfigurator(selfSigned()));
    CountDownLatch exported = receive(server);
    try (Child child =
        export(Jdk.current(), "http/protobuf", "https", server.getAddress().getPort())) {
      assertThat(exported.await(PATIENCE_MILLIS, MILLISECONDS)).isTrue();
      assertThat(fixed(child, NEVER)).isEmpty();
    } finally {
      server.stop(0);
    }
  }

  @ParameterizedTest
  @MethodSource("dev.eventweaver.testing.Jdk#all")
  void anExportOverHttpLeavesTlsAlone(Jdk jdk) throws Exception {
    HttpServer server = HttpServer.create(LOOPBACK, 0);
    CountDownLatch exported = receive(server);
    try (Child child = export(jdk, "http/protobuf", "http", server.getAddress().getPort())) {
      assertThat(exported.await(PATIENCE_MILLIS, MILLISECONDS)).isTrue();
      assertThat(fixed(child, NEVER + TLS)).isEmpty();
    } finally {
      server.stop(0);
    }
  }

  /** HTTP/2 begins with a P, and a TLS handshake with 22. */
  @ParameterizedTest
  @CsvSource({"http, 80", "https, 22"})
  void grpcDoesTheSame(String scheme, int firstByte) throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK.getAddress());
        Child child = export(Jdk.current(), "grpc", scheme, server.getLocalPort())) {
      server.setSoTimeout(PATIENCE_MILLIS);
      try (Socket export = server.accept()) {
        export.setSoTimeout(PATIENCE_MILLIS);
        assertThat(export.getInputStream().read()).isEqualTo(firstByte);
        assertThat(fixed(child, scheme.equals("http") ? NEVER + TLS : NEVER)).isEmpty();
      }
    }
  }

  /** Sees that loading the SDK fixes nothing, and then fills a batch. */
  private Child export(Jdk jdk, String protocol, String scheme, int port) {
    Child child =
        Jvm.on(jdk)
            .flags("--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED")
            .agent("trace=otel,control=off")
            .env("OTEL_EXPORTER_OTLP_PROTOCOL", protocol)
            .env("OTEL_EXPORTER_OTLP_ENDPOINT", scheme + "://127.0.0.1:" + port)
            .env("OTEL_BSP_MAX_EXPORT_BATCH_SIZE", "10")
            .env("OTEL_BSP_SCHEDULE_DELAY", AN_HOUR)
            .env("OTEL_METRIC_EXPORT_INTERVAL", AN_HOUR)
            .start(Settling.class, store().toString(), PASSWORD);
    String early = fixed(child, NEVER + TLS + NETWORK);
    if (!early.isEmpty()) {
      child.close();
      throw new AssertionError("Loading the SDK has fixed" + early);
    }
    child.send("publish");
    return child;
  }

  private static String fixed(Child child, String classes) {
    child.send(classes);
    return child.await("fixed:").substring("fixed:".length());
  }

  private static CountDownLatch receive(HttpServer server) {
    CountDownLatch exported = new CountDownLatch(1);
    server.createContext(
        "/v1/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exported.countDown();
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
    return exported;
  }

  private static Path store() {
    return directory.resolve("shop.p12");
  }

  private SSLContext selfSigned() throws Exception {
    char[] password = PASSWORD.toCharArray();
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(store().toFile(), password), password);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }
}
