package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.sql.Connection;
import java.util.Properties;
import java.util.Set;

/** The agent's own copy of H2, which is reached by name. */
final class H2Library {
  /** The database's error code for a file that is locked, and that of its store. */
  private static final Set<Object> IN_USE = Set.of(90020, 7);

  private final ClassLoader loader;
  private final LibraryAccess access = new LibraryAccess();

  H2Library(ClassLoader loader) {
    this.loader = loader;
  }

  /** H2's Driver would register itself with the DriverManager, which belongs to the application. */
  Connection connect(String url) throws ReflectiveOperationException {
    return (Connection)
        loader
            .loadClass("org.h2.jdbc.JdbcConnection")
            .getConstructor(
                String.class, Properties.class, String.class, Object.class, boolean.class)
            .newInstance(url, new Properties(), "sa", "", false);
  }

  /**
   * Points the file's header at its last commit. H2 2.5 leaves the header behind when it reuses
   * space, and after a kill an ordinary start drops what is newer. A recovery reads the whole file.
   *
   * <p>This JVM must not have the file open: closing it here would give up the process's lock.
   */
  void recover(String file) throws ReflectiveOperationException {
    Object builder =
        loader.loadClass("org.h2.mvstore.MVStore$Builder").getConstructor().newInstance();
    access.call(builder, "fileName", file);
    access.call(access.get(builder, "recoveryMode", "autoCommitDisabled", "open"), "close");
  }

  boolean isInUse(Throwable failure) {
    try {
      return IN_USE.contains(access.get(failure, "getErrorCode"));
    } catch (ReflectiveOperationException notOfH2) {
      return false;
    }
  }
}
