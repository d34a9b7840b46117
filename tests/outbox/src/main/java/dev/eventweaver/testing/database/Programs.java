package dev.eventweaver.testing.database;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Finds the installed programs of a database. */
public final class Programs {
  /** Debian keeps a folder for each major version here, and off the PATH. */
  private static final Path POSTGRES_VERSIONS = Path.of("/usr/lib/postgresql");

  private Programs() {}

  /** A program is not installed. */
  public static final class Missing extends IOException {
    private static final long serialVersionUID = 1;

    Missing(String program, String remedy) {
      super("There is no " + program + ". " + remedy + ".");
    }
  }

  static Path find(String program, String debianPackage) throws IOException {
    List<Path> folders = new ArrayList<>();
    for (String entry : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      folders.add(Path.of(entry));
    }
    folders.add(Path.of("/usr/sbin"));
    if (Files.isDirectory(POSTGRES_VERSIONS)) {
      try (Stream<Path> versions = Files.list(POSTGRES_VERSIONS)) {
        versions.sorted().forEach(version -> folders.add(version.resolve("bin")));
      }
    }
    return folders.stream()
        .map(folder -> folder.resolve(program))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow(
            () ->
                new Missing(
                    program, "Put it on the PATH, or install Debian's package " + debianPackage))
        .toRealPath();
  }

  /** Not from the PATH, where mysqld is often MariaDB's. */
  static Path findMySql() throws IOException {
    String installed =
        Path.of(System.getProperty("java.io.tmpdir"), "eventweaver-mysql").toString();
    Path program = Path.of(System.getenv().getOrDefault("MYSQL_HOME", installed), "bin", "mysqld");
    if (!Files.isExecutable(program)) {
      throw new Missing(
          program.toString(),
          "Set MYSQL_HOME, or install conda-forge's mysql-server as .ci/run does");
    }
    return program;
  }
}
