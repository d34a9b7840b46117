package dev.eventweaver.tests.spring;

import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A version of Spring Boot, with the JDK on which it is tested. */
enum Boot {
  V2_7("2.7"),
  V3_5("3.5"),
  V4_2("4.2");

  static final Path FIXTURES = Project.locationOf(Boot.class);

  private final String version;

  Boot(String version) {
    this.version = version;
  }

  /** The newest Boot runs on the newest JDK here, and on the build's own in the demo. */
  Jvm bareJvm() {
    List<Jdk> jdks = Jdk.all();
    return Jvm.on(this == V4_2 ? jdks.get(jdks.size() - 1) : Jdk.current());
  }

  Jvm jvm() {
    return bareJvm().classPath(FIXTURES).classPath(jars(name -> true).toArray());
  }

  /** The jars whose file names are chosen. */
  List<Path> jars(Predicate<String> chosen) {
    try {
      Path list = Project.ROOT.resolve("tests/spring-boot/" + version + "/target/classpath");
      return Stream.of(Files.readString(list).strip().split(File.pathSeparator))
          .map(Path::of)
          .filter(jar -> chosen.test(jar.getFileName().toString()))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return "Boot " + version;
  }
}
