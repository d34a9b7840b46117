package dev.eventweaver.testing.database;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** MariaDB. It has no accounts, which spares it the slow set-up of its system tables. */
public final class MariaDbServer extends DatabaseServer {
  public MariaDbServer() throws IOException {
    super(Programs.find("mariadbd", "mariadb-server-core"));
    // InnoDB's new files survive a crash only once they have been closed in order.
    run(Stream.concat(command().stream(), Stream.of("--bootstrap")).toArray(String[]::new));
    start();
  }

  @Override
  String url(String database) {
    return "jdbc:mariadb://127.0.0.1:" + port + "/" + database + "?user=test";
  }

  @Override
  String firstDatabase() {
    return "";
  }

  @Override
  List<String> command() {
    return List.of(
        program.toString(),
        "--no-defaults",
        "--datadir=" + data(),
        "--tmpdir=" + data(),
        "--socket=socket",
        "--bind-address=127.0.0.1",
        "--port=" + port,
        "--skip-grant-tables",
        "--skip-name-resolve",
        "--innodb-log-file-size=16M");
  }

  @Override
  void crash(Process server) {
    server.destroyForcibly();
  }
}
