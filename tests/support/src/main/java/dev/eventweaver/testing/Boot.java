package dev.eventweaver.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A version of Spring Boot, with the JDK on which it is tested. */
public enum Boot {
  V2_7("2.7"),
  V3_5("3.5"),
  V4_2("4.2");

  /** The test classes of the module that is running. */
  public static final Path FIXTURES = Path.of("target/test-classes").toAbsolutePath();

  private final String version;

  Boot(String version) {
    this.version = version;
  }

  /** The newest Boot runs on the newest JDK here, and on the build's own in the demo. */
  public Jvm bareJvm() {
    List<Jdk> jdks = Jdk.all();
    return Jvm.on(this == V4_2 ? jdks.get(jdks.size() - 1) : Jdk.current());
  }

  public Jvm jvm() {
    return bareJvm().classPath(FIXTURES).classPath(jars(name -> true).toArray());
  }

  /** The same with Spring Data JPA and Hibernate. */
  public Jvm jvmWithJpa() {
    return bareJvm().classPath(FIXTURES).classPath(classPathOf(version + "-jpa").toArray());
  }

  /** The same with JPA, Actuator, Micrometer's Prometheus registry and Spring's messaging. */
  public Jvm jvmWithActuator() {
    return bareJvm().classPath(FIXTURES).classPath(classPathOf(version + "-actuator").toArray());
  }

  /** What Actuator and Micrometer's Prometheus registry add to an application. */
  public List<Path> actuatorJars() {
    return classPathOf(version + "-actuator")
        .filter(
            jar ->
                jar.getFileName()
                    .toString()
                    .matches(
                        ".*(actuator|health|micrometer|prometheus|simpleclient|HdrHistogram|LatencyUtils).*"))
        .toList();
  }

  /** The jars whose file names are chosen. */
  public List<Path> jars(Predicate<String> chosen) {
    return classPathOf(version).filter(jar -> chosen.test(jar.getFileName().toString())).toList();
  }

  private static Stream<Path> classPathOf(String module) {
    try {
      Path list = Project.ROOT.resolve("tests/spring-boot/" + module + "/target/classpath");
      return Stream.of(Files.readString(list).strip().split(File.pathSeparator)).map(Path::of);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return "Boot " + version;
  }
}
