package dev.eventweaver.tests.endpoints;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.stream.Stream;

/** The store in a JVM of its own, with an agent that follows a config file. */
final class RunningStore implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  final Child process;
  private final Path config;
  private final String address;

  RunningStore(Boot boot, Path directory, String options) throws IOException {
    config = Files.writeString(directory.resolve("eventweaver.conf"), options);
    process =
        boot.jvmWithActuator()
            .flags("-XX:SoftRefLRUPolicyMSPerMB=0")
            .agent("reload=on,config=" + config)
            .start("store.Store");
    address = "http://127.0.0.1:" + process.await("open ").substring("open ".length());
  }

  /** Takes a request line such as {@code GET /quiet}. */
  HttpResponse<String> request(String line) throws IOException, InterruptedException {
    String[] parts = line.split(" ", 2);
    return HTTP.send(
        HttpRequest.newBuilder(URI.create(address + parts[1]))
            .method(parts[0], HttpRequest.BodyPublishers.noBody())
            .timeout(Duration.ofMinutes(2))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  void tell(String command) {
    process.send(command);
    process.await("did " + command);
  }

  void reload(String options) throws IOException {
    Files.move(
        Files.writeString(config.resolveSibling("next"), options),
        config,
        StandardCopyOption.ATOMIC_MOVE);
    process.awaitError("Reloaded");
  }

  Child start(String command, String... arguments) {
    return Jvm.onCurrentJdk()
        .start(
            Stream.concat(
                    Stream.of("-jar", Project.AGENT.toString(), command, process.pid()),
                    Stream.of(arguments))
                .toArray(String[]::new));
  }

  Result run(String command, String... arguments) {
    return start(command, arguments).finish();
  }

  @Override
  public void close() {
    process.close();
  }
}
