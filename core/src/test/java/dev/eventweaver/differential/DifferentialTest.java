package dev.eventweaver.differential;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.eventweaver.EventListenerFactory;
import dev.eventweaver.Javac;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the same source against Spring and against core, and compares the deliveries. */
class DifferentialTest {
  private static final int SEEDS = Integer.getInteger("seeds", 6);

  private static final String JDK =
      "import java.lang.annotation.*; import java.util.ArrayList; import java.util.List;"
          + " import java.util.Map; import java.util.concurrent.*;"
          + " import reactor.core.publisher.*;";
  private static final String CORE = "import dev.eventweaver.*;";
  private static final String SPRING =
      Stream.of(
              "context",
              "context.event",
              "core",
              "core.annotation",
              "scheduling.annotation",
              "transaction.event")
          .map(name -> "import org.springframework." + name + ".*;")
          .collect(Collectors.joining());

  /** The documented differences: what Spring does, and what core does. */
  private static final Map<String, String> DIFFERENCES =
      Map.ofEntries(
          entry("differsInEventVariable", "[] [heard]"),
          entry("differsInPrimitives", "[threw IllegalStateException] [heard]"),
          entry("differsInCasts", "[] [threw ClassCastException]"),
          entry("differsInErrors", "[threw UndeclaredThrowableException] [threw AssertionError]"),
          entry("differsInAnnotatedInterfaceMethod", "[heard, heard] [heard]"),
          entry("differsInErasedPayloads", "[heard] []"),
          entry("differsInTies", "[interface, method] [method, interface]"),
          entry("differsInInheritedTypeVariables", "[text, 1] [text]"),
          entry("differsInEquality", "[heard] [heard, heard]"),
          entry("differsInAsyncResults", "[threw IllegalArgumentException] [4]"),
          entry("differsInTransactionalTypes", "[ROLLBACK, threw ClassCastException] [COMMIT]"),
          entry("differsInWrappedAsyncRefusals", "[true] [false]"));

  private static ClassLoader compiled;

  @BeforeAll
  static void compileBothWays(@TempDir Path directory) throws IOException {
    Map<String, String> bodies = new HashMap<>();
    try (InputStream cases =
        DifferentialTest.class.getResourceAsStream("/differential/Cases.java")) {
      bodies.put("Cases", new String(cases.readAllBytes(), StandardCharsets.UTF_8));
    }
    for (int seed = 0; seed < SEEDS; seed++) {
      bodies.put("Seed" + seed, Generator.generate(seed));
    }
    Map<String, String> sources = new HashMap<>();
    bodies.forEach(
        (name, body) -> {
          sources.put("core/" + name + ".java", source("core", CORE, CoreRig.class, body));
          sources.put("spring/" + name + ".java", source("spring", SPRING, SpringRig.class, body));
        });
    Path classes = Javac.compile(directory, sources, "-parameters", "-cp", Javac.CLASS_PATH);
    Path services = Files.createDirectories(classes.resolve("META-INF/services"));
    Files.writeString(services.resolve(EventListenerFactory.class.getName()), "core.Cases$Audits");
    compiled = Javac.loader(DifferentialTest.class.getClassLoader(), classes);
  }

  private static String source(String side, String imports, Class<?> rig, String body) {
    return "package " + side + ";" + JDK + imports + body.replaceAll("\\bRig\\b", rig.getName());
  }

  @TestFactory
  Stream<DynamicTest> handPickedCases() throws ClassNotFoundException {
    return Stream.of(compiled.loadClass("core.Cases").getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .map(method -> dynamicTest(method.getName(), () -> compare("Cases", method.getName())));
  }

  @TestFactory
  Stream<DynamicTest> generatedCases() {
    return IntStream.range(0, SEEDS)
        .mapToObj(seed -> dynamicTest("seed " + seed, () -> compare("Seed" + seed, "run")));
  }

  private static void compare(String type, String method) throws ReflectiveOperationException {
    List<String> spring = run("spring." + type, method);
    List<String> core = run("core." + type, method);
    if (DIFFERENCES.containsKey(method)) {
      assertThat(spring + " " + core).as(method).isEqualTo(DIFFERENCES.get(method));
    } else {
      assertThat(core).as(type + "." + method).isNotEmpty().containsExactlyElementsOf(spring);
    }
  }

  private static List<String> run(String name, String method) throws ReflectiveOperationException {
    List<String> log = new ArrayList<>();
    Class<?> type = compiled.loadClass(name);
    type.getMethod(method).invoke(type.getConstructor(List.class).newInstance(log));
    return log;
  }
}
