package dev.eventweaver.tests.spring;

import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.nio.file.Files;

/** The class paths that the modules under tests/spring-boot write. */
final class ClassPaths {
  private ClassPaths() {}

  static String of(String module) throws IOException {
    return Files.readString(
            Project.ROOT.resolve("tests/spring-boot/" + module + "/target/classpath"))
        .strip();
  }
}
