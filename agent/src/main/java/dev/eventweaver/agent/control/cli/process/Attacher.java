package dev.eventweaver.agent.control.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.SocketDirectory;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import net.bytebuddy.agent.ByteBuddyAgent;

/** Loads the agent into a JVM. This is the only code that signals another process. */
public final class Attacher {
  /** The JVM takes 1,024 bytes for these and the jar's path, which is given twice. */
  public static final int MAX_OPTION_BYTES = 600;

  /** The JVM ends the path at an equals sign, and its locale may have no accents. */
  private static final String PLAIN_PATH = "[ -<>-~]{1,200}";

  private Attacher() {}

  /** The options as the agent's argument. */
  public static String argument(List<String> pairs) {
    return pairs.stream()
        .map(pair -> pair.replaceFirst("(?s)=(.*)", pair.contains("\"") ? "='$1'" : "=\"$1\""))
        .collect(Collectors.joining(","));
  }

  public static boolean fits(String argument) {
    return argument.getBytes(UTF_8).length <= MAX_OPTION_BYTES;
  }

  /** Returns when the agent has started, or has logged in the JVM why it did not. */
  public static void load(Jvm jvm, String argument, Path parent) throws IOException {
    String obstacle = jvm.obstacle();
    if (obstacle != null) {
      throw new CommandFailure("Cannot attach to " + jvm + ". " + obstacle);
    }
    if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
      throw new CommandFailure(
          "This Java, "
              + System.getProperty("java.home")
              + ", lacks the module jdk.attach. Run attach with a full JDK; the other commands need none.");
    }
    Path real = ownJar().toRealPath();
    if (real.toString().matches(PLAIN_PATH) && jvm.shares(real)) {
      load(jvm, real, argument);
      return;
    }
    // The JVM cannot open the jar where it is, so it gets a copy, which it keeps open.
    SocketDirectory directory = jvm.directory(parent);
    directory.create();
    Path copy = directory.file(jvm.innerPid(), System.currentTimeMillis() + ".jar");
    try {
      Files.copy(real, copy, REPLACE_EXISTING);
      load(
          jvm,
          parent.resolve(copy.subpath(copy.getNameCount() - 2, copy.getNameCount())),
          argument);
    } finally {
      // Where an open file cannot be deleted, the sweep takes it later.
      boolean unused = copy.toFile().delete();
    }
  }

  /** The agent's classes have no code source, but the class of their loader has. */
  private static Path ownJar() throws IOException {
    Class<?> loader = Attacher.class.getClassLoader().getClass();
    try {
      return Path.of(loader.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IOException(e);
    }
  }

  private static void load(Jvm jvm, Path jar, String argument) {
    if (!jvm.process().isAlive()) {
      throw new CommandFailure(jvm + " has exited.");
    }
    try {
      ByteBuddyAgent.attach(
          jar.toFile(),
          Long.toString(jvm.pid()),
          "jar:" + jar + "\n" + argument,
          ByteBuddyAgent.AttachmentProvider.ForModularizedVm.INSTANCE);
    } catch (IllegalStateException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw new CommandFailure(
          "Cannot attach to "
              + jvm
              + ": "
              + Text.describe(cause)
              + ". Its stderr may say more. If it forbids attaching, restart it with -javaagent:eventweaver.jar.",
          e);
    }
  }
}
