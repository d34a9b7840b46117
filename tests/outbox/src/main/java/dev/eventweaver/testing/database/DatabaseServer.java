package dev.eventweaver.testing.database;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A real database server on loopback, with its data in a temporary folder. It ends, and its folder
 * goes, when this JVM exits. As root it needs util-linux.
 */
public abstract class DatabaseServer {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final String NOBODY = "65534";

  final Path program;
  private final Path home;
  final int port;
  private final AtomicInteger databases = new AtomicInteger();
  private Process process;

  DatabaseServer(Path program) throws IOException {
    this.program = program;
    home = Files.createTempDirectory("eventweaver-" + program.getFileName());
    // As root, the server runs as nobody.
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.createDirectory(data());
    if (isRoot()) {
      Files.setAttribute(data(), "unix:uid", Integer.valueOf(NOBODY));
    }
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Runtime.getRuntime().addShutdownHook(new Thread(this::remove));
  }

  /** The JDBC URL of a database, with its user. */
  abstract String url(String database);

  /** The database that is there from the start. */
  abstract String firstDatabase();

  abstract List<String> command();

  /** Ends the server without a chance to save anything. */
  abstract void crash(Process server) throws IOException;

  /** Creates an empty database, and returns its JDBC URL. */
  public String newDatabase() {
    String name = "db" + databases.incrementAndGet();
    try (Connection connection = DriverManager.getConnection(url(firstDatabase()));
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE DATABASE " + name);
      return url(name);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Ends the server as a power cut would, and starts it again. */
  public void restart() throws IOException {
    stop();
    start();
  }

  final synchronized void start() throws IOException {
    process = launch(command()).start();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      try (Connection ready = DriverManager.getConnection(url(firstDatabase()))) {
        return;
      } catch (SQLException notYet) {
        if (!process.isAlive() || System.nanoTime() - deadline > 0) {
          throw new IOException("The server did not start:\n" + Files.readString(log()), notYet);
        }
        LockSupport.parkNanos(50_000_000);
      }
    }
  }

  private synchronized void stop() throws IOException {
    if (process != null && process.isAlive()) {
      crash(process);
      process.onExit().join();
    }
  }

  final Path data() {
    return home.resolve("data");
  }

  private Path log() {
    return home.resolve("log");
  }

  /** Runs one of the server's tools to its end. */
  final void run(String... command) throws IOException {
    if (launch(List.of(command)).start().onExit().join().exitValue() != 0) {
      throw new IOException(command[0] + " failed:\n" + Files.readString(log()));
    }
  }

  /** PostgreSQL refuses to run as root. */
  private ProcessBuilder launch(List<String> command) {
    List<String> whole = new ArrayList<>();
    if (isRoot()) {
      whole.addAll(List.of("setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups"));
    }
    whole.addAll(command);
    return new ProcessBuilder(whole)
        .directory(home.toFile())
        .redirectInput(Path.of("/dev/null").toFile())
        .redirectErrorStream(true)
        .redirectOutput(ProcessBuilder.Redirect.appendTo(log().toFile()));
  }

  private boolean isRoot() {
    try {
      return Files.getAttribute(home, "unix:uid").equals(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void remove() {
    try {
      stop();
      try (Stream<Path> files = Files.walk(home)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
