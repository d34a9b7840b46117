package dev.eventweaver.testing;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Builds the command line of a forked JVM. Flags and agents keep the order in which they are given.
 */
public final class Jvm {
  private static final boolean HUGE_PAGES = offersHugePages();

  private final Jdk jdk;
  private final List<String> flags =
      new ArrayList<>(
          List.of(
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              // Else loading Spring sets off full collections.
              "-XX:MetaspaceSize=128m",
              "-Dfile.encoding=UTF-8"));
  private final List<String> classPath = new ArrayList<>();
  private final Map<String, String> environment = new HashMap<>(Map.of("LC_ALL", "C.UTF-8"));
  private Path directory;

  private Jvm(Jdk jdk) {
    this.jdk = jdk;
    if (HUGE_PAGES) {
      flags.add("-XX:+UseTransparentHugePages");
    }
  }

  /** They shorten each of hundreds of starts. Where there are none, asking would draw a warning. */
  private static boolean offersHugePages() {
    try {
      return Files.readString(Path.of("/sys/kernel/mm/transparent_hugepage/enabled"))
          .contains("[madvise]");
    } catch (IOException notLinux) {
      return false;
    }
  }

  public static Jvm on(Jdk jdk) {
    return new Jvm(jdk);
  }

  public static Jvm onCurrentJdk() {
    return on(Jdk.current());
  }

  /** Adds the built agent with these options, which may be empty. */
  public Jvm agent(String options) {
    return flags("-javaagent:" + Project.AGENT + (options.isEmpty() ? "" : "=" + options));
  }

  public Jvm flags(String... more) {
    flags.addAll(List.of(more));
    return this;
  }

  public Jvm classPath(Object... entries) {
    for (Object entry : entries) {
      classPath.add(entry.toString());
    }
    return this;
  }

  public Jvm env(String name, String value) {
    environment.put(name, value);
    return this;
  }

  public Jvm in(Path workingDirectory) {
    directory = workingDirectory;
    return this;
  }

  /** Starts a plain program, with its own classes and core on the class path. */
  public Child start(Class<?> main, String... arguments) {
    classPath(Project.locationOf(main), Project.CORE);
    return start(
        Stream.concat(Stream.of(main.getName()), Stream.of(arguments)).toArray(String[]::new));
  }

  /** Starts {@code java FLAGS [-cp PATH] ARGUMENTS}. */
  public Child start(String... arguments) {
    List<String> command = new ArrayList<>(List.of(jdk.tool("java").toString()));
    command.addAll(flags);
    if (!classPath.isEmpty()) {
      command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath)));
    }
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(directory == null ? null : directory.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(
            name ->
                name.startsWith("EVENTWEAVER_")
                    || name.startsWith("OTEL_")
                    || name.endsWith("_OPTIONS"));
    builder.environment().putAll(environment);
    return Child.start(builder);
  }

  /** Runs a plain program to its end. */
  public Result run(Class<?> main, String... arguments) {
    return start(main, arguments).finish();
  }

  /** Runs {@code java -jar eventweaver.jar ARGUMENTS} to its end. */
  public Result cli(String... arguments) {
    return start(
            Stream.concat(Stream.of("-jar", Project.AGENT.toString()), Stream.of(arguments))
                .toArray(String[]::new))
        .finish();
  }
}
