package dev.eventweaver.testing;

import java.net.URISyntaxException;
import java.nio.file.Path;

/** Where the build puts things. */
public final class Project {
  public static final Path ROOT =
      Path.of(System.getProperty("test.root", "../..")).toAbsolutePath().normalize();
  public static final Path AGENT = ROOT.resolve("agent/target/eventweaver.jar");
  public static final Path CORE = ROOT.resolve("core/target/eventweaver-core.jar");

  private Project() {}

  /** The jar or directory from which a class was loaded. */
  public static Path locationOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
