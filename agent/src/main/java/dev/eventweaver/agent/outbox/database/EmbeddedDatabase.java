package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.support.jvm.Library;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An H2 file, which one JVM at a time can have open. Nothing is opened before it is used. */
public final class EmbeddedDatabase extends Database {
  private static final String SUFFIX = ".mv.db";

  /**
   * By default H2 writes half a second after a commit, closes in a shutdown hook of its own, keeps
   * a log file, and gives up on a lock after two seconds. It also leaves what each commit wrote for
   * 45 s, by when the system should have forced the later ones to the disk. That takes over 1 MB
   * for each event a second, so here the file is forced each second instead.
   */
  static final String SETTINGS =
      ";WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0;LOCK_TIMEOUT=10000;RETENTION_TIME=3000";

  private static final long FORCE_MILLIS = 1_000;

  private final Path file;
  private final Deque<Connection> idle = new ArrayDeque<>();
  private final List<Connection> open = new ArrayList<>();
  private @Nullable H2Library h2;
  private boolean closed;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread forcing = Threads.daemon("outbox-file", this::forceRegularly);

  /** H2's suffix is added unless it is there. */
  public EmbeddedDatabase(String path) {
    super("embedded", "the file " + fileOf(path));
    file = fileOf(path);
  }

  private static Path fileOf(String path) {
    return Path.of(path.endsWith(SUFFIX) ? path : path + SUFFIX).toAbsolutePath();
  }

  /** An empty file is one that another process has just made, and is about to open. */
  public boolean exists() {
    return file.toFile().length() > 0;
  }

  @Override
  public Capacity capacity() {
    return new Capacity(Integer.MAX_VALUE, Integer.MAX_VALUE);
  }

  @Override
  protected synchronized Connection acquire() throws SQLException {
    for (Connection next = idle.poll(); next != null; next = idle.poll()) {
      if (!next.isClosed()) {
        return next;
      }
    }
    if (closed) {
      throw new SQLException("It is closed, since the agent is leaving.");
    }
    Connection connection = connect();
    if (forcing.getState() == Thread.State.NEW) {
      forcing.start();
    }
    return connection;
  }

  @Override
  protected synchronized void release(Connection connection) throws SQLException {
    if (closed) {
      connection.close();
    } else {
      idle.push(connection);
    }
  }

  private void forceRegularly() {
    while (closing.getCount() > 0) {
      try {
        if (!closing.await(FORCE_MILLIS, TimeUnit.MILLISECONDS)) {
          force();
        }
      } catch (InterruptedException e) {
        // Some applications interrupt every thread.
      } catch (SQLException e) {
        if (closing.getCount() > 0) {
          Log.warnOnce(
              "The agent could not force "
                  + name()
                  + " to the disk, so a power cut may damage it (H2's error "
                  + e.getErrorCode()
                  + "). See whether the disk is full or failing.");
        }
      }
    }
  }

  private void force() throws SQLException {
    Connection connection = acquire();
    try (Statement statement = connection.createStatement()) {
      statement.execute("CHECKPOINT SYNC");
    } finally {
      release(connection);
    }
  }

  /** The file closes with its last connection. */
  public void close() {
    closing.countDown();
    Threads.join(forcing, FORCE_MILLIS);
    closeConnections();
  }

  private synchronized void closeConnections() {
    closed = true;
    try {
      while (!idle.isEmpty()) {
        idle.pop().close();
      }
    } catch (SQLException e) {
      Log.fault("closing " + name(), e);
    }
  }

  private Connection connect() throws SQLException {
    String path = file.toString();
    if (path.contains(";")) {
      throw new SQLException("H2 takes no path with a semicolon. Give another with outbox-file=.");
    }
    // With retry:, H2 opens the file again if an interrupt closed it in the middle of a write.
    String url = "jdbc:h2:retry:" + path.substring(0, path.length() - SUFFIX.length()) + SETTINGS;
    if (h2 == null) {
      h2 = new H2Library(new Library("h2"));
    }
    try {
      if (!exists()) {
        createPrivately();
      } else if (!isOpen()) {
        h2.recover("retry:" + path);
      }
      Connection connection = h2.connect(url);
      open.add(connection);
      return connection;
    } catch (InvocationTargetException e) {
      if (h2.isInUse(e.getTargetException())) {
        throw new SQLException(
            "Another process has it open. Give each its own outbox-file=, or a data source that they share.",
            e.getTargetException());
      }
      throw unopened(e.getTargetException());
    } catch (IOException | ReflectiveOperationException e) {
      throw unopened(e);
    }
  }

  private boolean isOpen() throws SQLException {
    for (Iterator<Connection> all = open.iterator(); all.hasNext(); ) {
      if (all.next().isClosed()) {
        all.remove();
      }
    }
    return !open.isEmpty();
  }

  private static SQLException unopened(Throwable cause) {
    return new SQLException(
        "It cannot be opened (" + cause + "). Give a place that can be written with outbox-file=.",
        cause);
  }

  /** It holds the events' contents. */
  private void createPrivately() throws IOException {
    if (!file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      return;
    }
    Files.createDirectories(file.getParent());
    try {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } catch (FileAlreadyExistsException first) {
      // Another process made it, and H2's lock decides between us.
    }
  }
}
