package dev.eventweaver.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** An installed JDK. */
public record Jdk(int version, Path home) {
  /** For {@code @MethodSource}: runs a test on each supported JDK that is installed. */
  public static final String EACH = "dev.eventweaver.testing.Jdk#all";

  private static final List<Integer> TESTED = List.of(17, 25);
  private static final Pattern VERSION = Pattern.compile("JAVA_VERSION=\"(\\d+)");

  /** The one that runs the build. */
  public static Jdk current() {
    return new Jdk(Runtime.version().feature(), Path.of(System.getProperty("java.home")));
  }

  /**
   * The current JDK, and 17 and 25 where they lie beside it or are named by {@code JAVA_HOME_17}
   * and {@code JAVA_HOME_25}. With {@code CI=true} both must be found.
   */
  public static List<Jdk> all() {
    Map<Integer, Jdk> found = new TreeMap<>(Map.of(current().version(), current()));
    for (int version : TESTED) {
      candidates(version).stream()
          .filter(home -> versionAt(home) == version)
          .findFirst()
          .ifPresent(home -> found.putIfAbsent(version, new Jdk(version, home)));
      if (!found.containsKey(version) && "true".equals(System.getenv("CI"))) {
        throw new IllegalStateException(
            "JDK " + version + " was not found. Set JAVA_HOME_" + version + ".");
      }
    }
    return List.copyOf(found.values());
  }

  /** The newest one; the calling test is skipped if that is older than asked for. */
  public static Jdk atLeast(int version) {
    Jdk newest = all().get(all().size() - 1);
    Assumptions.assumeTrue(newest.version() >= version, "needs JDK " + version);
    return newest;
  }

  public Path tool(String name) {
    return home.resolve("bin").resolve(name);
  }

  private static List<Path> candidates(int version) {
    String named = System.getenv("JAVA_HOME_" + version);
    if (named != null) {
      return List.of(Path.of(named));
    }
    try (Stream<Path> siblings = Files.list(current().home().getParent())) {
      return siblings.sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static int versionAt(Path home) {
    try {
      Matcher matcher = VERSION.matcher(Files.readString(home.resolve("release")));
      return matcher.find() ? Integer.parseInt(matcher.group(1)) : 0;
    } catch (IOException notAJdk) {
      return 0;
    }
  }

  @Override
  public String toString() {
    return "JDK " + version;
  }
}
