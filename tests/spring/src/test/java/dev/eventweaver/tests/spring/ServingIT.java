package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.step;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A web application as a fat jar and as a WAR, with all of its listeners on one worker. */
@Execution(ExecutionMode.CONCURRENT)
class ServingIT {
  private static final String OPTIONS = "async=web.*,threads=1,trace=log";

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  @ParameterizedTest
  @EnumSource(Boot.class)
  void aFatJarsRequestsKeepTheirContext(Boot boot) throws IOException {
    Map<String, byte[]> files = application(boot, "BOOT-INF", name -> true);
    files.putAll(Jars.read(boot.jars(name -> name.startsWith("spring-boot-loader")).get(0)));
    String launcher = boot == Boot.V2_7 ? "JarLauncher" : "launch.JarLauncher";
    files.put(
        "META-INF/MANIFEST.MF",
        ("Main-Class: org.springframework.boot.loader." + launcher + "\nStart-Class: web.Web\n")
            .getBytes(UTF_8));
    Path jar = Jars.write(directory.resolve("web.jar"), files);
    visit(boot.bareJvm().agent(OPTIONS).start("-jar", jar.toString()));
  }

  @ParameterizedTest
  @EnumSource(Boot.class)
  void aWarsDoTooAndItsClassLoaderIsCollectedOnceUndeployed(Boot boot) throws IOException {
    Predicate<String> tomcat =
        name -> name.matches("tomcat-embed-(core|el).*|.*annotations?-api.*");
    Predicate<String> unwanted = tomcat.or(name -> name.startsWith("tomcat"));
    Path war =
        Jars.write(directory.resolve("web.war"), application(boot, "WEB-INF", unwanted.negate()));
    Files.createDirectory(directory.resolve("webapps"));
    Result result =
        visit(
            boot.bareJvm()
                .agent(OPTIONS)
                .flags("-XX:SoftRefLRUPolicyMSPerMB=0")
                .classPath(Boot.FIXTURES)
                .classPath(boot.jars(tomcat).toArray())
                .start("server.Server", directory.toString(), war.toString()));
    assertThat(step(result, "collected"))
        .as("what holds it is in %s/heap.hprof", directory)
        .containsExactly("true");
  }

  private static Map<String, byte[]> application(Boot boot, String root, Predicate<String> jars)
      throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put(root + "/classes/", new byte[0]);
    Jars.read(Boot.FIXTURES)
        .forEach(
            (name, bytes) -> {
              if (name.startsWith("web/") || name.startsWith("kit/Journal")) {
                files.put(root + "/classes/" + name, bytes);
              }
            });
    // It has no database, and starts sooner without one.
    for (Path jar :
        boot.jars(jars.and(name -> !name.matches("(?i).*(loader|jdbc|h2-|hikari).*")))) {
      files.put(root + "/lib/" + jar.getFileName(), Files.readAllBytes(jar));
    }
    return files;
  }

  private static Result visit(Child server) throws IOException {
    try (server) {
      String address = "http://127.0.0.1:" + server.await("port=").substring("port=".length());
      for (String[] visitor : new String[][] {{"ann", "fr"}, {"bob", "de"}, {"", "it"}}) {
        get(address + "/visit?user=" + visitor[0], visitor[1]);
        get(address + "/audit?user=" + visitor[0], "en");
      }
      Result result = server.finish().succeeded();
      assertThat(step(result, "visit ann").get(0))
          .isEqualTo("eventweaver-worker ann {request=of-ann} for-ann fr true");
      assertThat(step(result, "visit bob").get(0))
          .isEqualTo("eventweaver-worker bob {request=of-bob} for-bob de true");
      assertThat(step(result, "visit ").get(0))
          .isEqualTo("eventweaver-worker null null null it true");
      assertThat(step(result, "visit ann").get(1)).matches("http-.* basket");
      assertThat(agentLines(result))
          .satisfiesExactly(
              line -> assertThat(line).contains("web.Web$Forgotten", "adopt=web"),
              line -> assertThat(line).contains("Basket#on", "request-scoped"));
      assertThat(result.errors("web.Web$Audit#on")).hasSize(3);
      return result;
    }
  }

  private static void get(String address, String language) throws IOException {
    HttpURLConnection request =
        (HttpURLConnection) URI.create(address).toURL().openConnection(Proxy.NO_PROXY);
    request.setRequestProperty("Accept-Language", language);
    assertThat(request.getResponseCode()).isEqualTo(200);
    request.disconnect();
  }
}
