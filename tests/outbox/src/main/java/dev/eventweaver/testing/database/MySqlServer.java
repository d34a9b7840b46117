package dev.eventweaver.testing.database;

import java.io.IOException;
import java.util.List;

/** MySQL, with one account and no binary log. */
public final class MySqlServer extends DatabaseServer {
  public MySqlServer() throws IOException {
    super(Programs.findMySql());
    run(
        program.toString(),
        "--no-defaults",
        "--datadir=" + data(),
        "--innodb-redo-log-capacity=16M",
        "--initialize-insecure");
    start();
  }

  @Override
  String url(String database) {
    return "jdbc:mysql://127.0.0.1:" + port + "/" + database + "?sslMode=DISABLED&user=root";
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
        "--mysqlx=OFF",
        "--skip-log-bin",
        "--performance-schema=OFF",
        "--innodb-redo-log-capacity=16M");
  }

  @Override
  void crash(Process server) {
    server.destroyForcibly();
  }
}
