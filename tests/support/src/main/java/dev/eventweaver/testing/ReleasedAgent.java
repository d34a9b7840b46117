package dev.eventweaver.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * Puts the last release's agent together, from its own classes and the libraries of the current
 * jar.
 */
public final class ReleasedAgent {
  private ReleasedAgent() {}

  public static Path write(Path directory) throws IOException {
    Map<String, byte[]> files = Jars.read(Project.AGENT);
    files.keySet().removeIf(name -> name.contains("dev/eventweaver/") && !name.contains("/slf4j/"));
    files.putAll(Jars.read(Project.ROOT.resolve("agent/released/classes.zip")));
    return Jars.write(directory.resolve("released.jar"), files);
  }
}
