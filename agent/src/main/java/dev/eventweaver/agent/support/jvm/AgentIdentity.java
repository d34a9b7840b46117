package dev.eventweaver.agent.support.jvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Says which agent this is, and in which application. */
public final class AgentIdentity {
  private AgentIdentity() {}

  public static String agentVersion() {
    try (InputStream in = AgentIdentity.class.getClassLoader().getResourceAsStream("version")) {
      return new String(requireNonNull(in).readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The main class or jar, without its arguments, which may be secret. */
  public static String application() {
    String command = System.getProperty("sun.java.command", "java");
    String jar = System.getProperty("java.class.path", "");
    boolean fromJar = jar.endsWith("ar") && command.startsWith(jar);
    return fromJar ? new File(jar).getName() : command.split(" ", 2)[0];
  }
}
