package dev.eventweaver.tests.outbox;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.database.DatabaseServer;
import dev.eventweaver.testing.database.MariaDbServer;
import dev.eventweaver.testing.database.MySqlServer;
import dev.eventweaver.testing.database.PostgresServer;
import dev.eventweaver.testing.database.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.Locale;
import java.util.UUID;
import org.h2.tools.Server;

/** A kind of database, with one server for all tests, and the Boot whose libraries go with it. */
@SuppressWarnings("ImmutableEnumChecker") // A server starts when a test first needs it.
enum Vendor {
  POSTGRESQL(Boot.V4_2, "postgres", "SERIAL"),
  MARIADB(Boot.V3_5, "test", "INT AUTO_INCREMENT"),
  MYSQL(Boot.V3_5, "root", "INT AUTO_INCREMENT"),
  H2(Boot.V2_7, "sa", "INT AUTO_INCREMENT");

  final Boot boot;
  final String user;
  final String counter;
  private DatabaseServer server;
  private Server h2;

  Vendor(Boot boot, String user, String counter) {
    this.boot = boot;
    this.user = user;
    this.counter = counter;
  }

  synchronized String newDatabase() {
    return this == H2
        ? h2().getURL().replaceFirst("tcp://.*:", "jdbc:h2:tcp://127.0.0.1:")
            + "/mem:"
            + UUID.randomUUID()
            + ";DB_CLOSE_DELAY=-1;USER=sa"
        : server().newDatabase();
  }

  synchronized DatabaseServer server() {
    try {
      if (server == null) {
        server =
            this == POSTGRESQL
                ? new PostgresServer()
                : this == MYSQL ? new MySqlServer() : new MariaDbServer();
      }
      return server;
    } catch (IOException e) {
      assumeTrue(
          !(e instanceof Programs.Missing) || "true".equals(System.getenv("CI")), e.getMessage());
      throw new UncheckedIOException(e);
    }
  }

  private Server h2() {
    try {
      if (h2 == null) {
        System.setProperty("h2.bindAddress", "127.0.0.1");
        h2 = Server.createTcpServer("-tcpPort", "0", "-tcpDaemon", "-ifNotExists").start();
      }
      return h2;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
