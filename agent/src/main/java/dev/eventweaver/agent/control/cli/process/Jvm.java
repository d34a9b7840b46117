package dev.eventweaver.agent.control.cli.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Proc;
import dev.eventweaver.agent.control.channel.SocketDirectory;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A JVM of this user, as far as it can be known without touching it.
 *
 * @param innerPid its process id as it knows it, which differs in a container
 * @param root where its root directory is seen from here
 * @param release the entries of its Java's {@code release} file, if that could be read
 * @param stopped whether it is suspended, by a signal or a debugger
 * @param wakeable whether its attach listener is running, or SIGQUIT is known to start that
 */
public record Jvm(
    ProcessHandle process,
    long innerPid,
    Path root,
    JavaCommand command,
    Properties release,
    boolean stopped,
    boolean wakeable) {
  /** For this long after its start, a JVM with {@code -javaagent} may yet open its channel. */
  private static final Duration YOUTH = Duration.ofSeconds(10);

  public long pid() {
    return process.pid();
  }

  /** Empty if it is not known. */
  public String version() {
    return release.getProperty("JAVA_VERSION", "").replace("\"", "");
  }

  /** Where one of its absolute paths is seen from here. */
  Path seenFromHere(Path path) {
    return root.resolve(path.getRoot().relativize(path));
  }

  /** Whether a path leads to the same file for it as for this process. */
  boolean shares(Path path) throws IOException {
    Path there = seenFromHere(path);
    return Files.exists(path) && Files.exists(there) && Files.isSameFile(path, there);
  }

  public SocketDirectory directory(Path parent) throws IOException {
    return new SocketDirectory(shares(parent) ? parent : seenFromHere(parent));
  }

  /**
   * Its socket, or null; a JVM that is starting is waited for.
   *
   * @param parent where to look on systems that do not tell
   */
  public @Nullable Path socket(Path parent, Duration patience) throws IOException {
    Instant deadline = Instant.now().plus(patience);
    while (true) {
      Path place = Proc.EXISTS ? listeningUnder() : parent;
      SocketDirectory directory = place == null ? null : directory(place);
      if (directory != null && Files.exists(directory.socket(innerPid))) {
        directory.check();
        return directory.socket(innerPid);
      }
      if (!mayBeStarting() || Instant.now().isAfter(deadline)) {
        return null;
      }
      LockSupport.parkNanos(20_000_000);
    }
  }

  /**
   * Why the agent cannot be loaded into it, with the remedy; null if nothing is known against it.
   */
  public @Nullable String obstacle() {
    String atStart = "Restart it without that flag, or with -javaagent:eventweaver.jar.";
    if (version().matches("(\\d|1[0-6])(\\D.*)?")) {
      return "It runs on Java "
          + version()
          + ", and the agent needs 17 or later. Restart it on a newer Java.";
    }
    if (!release.getProperty("MODULES", "java.instrument").contains("java.instrument")) {
      return "Its Java lacks the module java.instrument, which every agent needs. Add that to its runtime image.";
    }
    if (command.sets("+DisableAttachMechanism")) {
      return "It was started with -XX:+DisableAttachMechanism. " + atStart;
    }
    if (command.sets("-EnableDynamicAgentLoading")) {
      return "It was started with -XX:-EnableDynamicAgentLoading. " + atStart;
    }
    if (Proc.EXISTS && hasReadOnlyTmp()) {
      return "Its /tmp is read-only, and a JVM can make its attach socket nowhere else. Mount a writable /tmp, or restart it with -javaagent:eventweaver.jar=control-dir=DIRECTORY.";
    }
    if (!wakeable) {
      return "It has no attach socket and does not handle SIGQUIT, so asking for one could kill it. If it has only just started, try again; if it runs with -Xrs, restart it with -javaagent:eventweaver.jar.";
    }
    return null;
  }

  /** Asking such a JVM to attach would only have it print its threads, or time out. */
  private boolean hasReadOnlyTmp() {
    Path tmp = root.resolve("tmp");
    return Files.isDirectory(tmp)
        && !Files.isWritable(tmp)
        && !Files.exists(tmp.resolve(".java_pid" + innerPid));
  }

  /** Fails if it could not answer. */
  public void requireRunning() {
    if (stopped) {
      throw new CommandFailure(
          this + " is suspended. Resume it with kill -CONT " + pid() + ", or in its debugger.");
    }
  }

  /** The {@code release} file above a file of a Java installation. */
  static Properties releaseAbove(Path file) {
    Properties release = new Properties();
    for (Path home = file.getParent(); home != null; home = home.getParent()) {
      try (Reader in = Files.newBufferedReader(home.resolve("release"), ISO_8859_1)) {
        release.load(in);
        break;
      } catch (IOException | IllegalArgumentException notHere) {
        // It may be further up; without it, the JVM itself has to refuse.
      }
    }
    return release;
  }

  /**
   * Linux lists the sockets that listen. That finds one under any {@code control-dir}, and never
   * one that an earlier process with this id left behind.
   */
  private @Nullable Path listeningUnder() throws IOException {
    Path own = new SocketDirectory(Path.of("/")).socket(innerPid);
    return new Proc(pid())
        .listeningSockets(own.toString()).stream()
            .map(
                socket ->
                    Path.of("/" + socket.substring(0, socket.length() - own.toString().length())))
            .filter(place -> Files.exists(seenFromHere(place).resolve(own.subpath(0, 2))))
            .findFirst()
            .orElse(null);
  }

  private boolean mayBeStarting() {
    return command.hasJavaAgent()
        && !command.hasAgentWithoutChannel()
        && started().plus(YOUTH).isAfter(Instant.now())
        && process.isAlive();
  }

  private Instant started() {
    return process.info().startInstant().orElse(Instant.EPOCH);
  }

  @Override
  public String toString() {
    return "JVM " + pid() + (command.name().isEmpty() ? "" : " (" + command.name() + ")");
  }
}
