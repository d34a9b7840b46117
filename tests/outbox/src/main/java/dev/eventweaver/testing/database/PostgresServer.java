package dev.eventweaver.testing.database;

import java.io.IOException;
import java.util.List;

/** PostgreSQL, with its default settings for durability. */
public final class PostgresServer extends DatabaseServer {
  public PostgresServer() throws IOException {
    super(Programs.find("postgres", "postgresql"));
    run(
        tool("initdb"),
        "-D",
        data().toString(),
        "-U",
        "postgres",
        "-A",
        "trust",
        "-E",
        "UTF8",
        "--no-locale",
        "--no-sync");
    start();
  }

  private String tool(String name) {
    return program.resolveSibling(name).toString();
  }

  @Override
  String url(String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
  }

  @Override
  String firstDatabase() {
    return "postgres";
  }

  @Override
  List<String> command() {
    return List.of(
        tool("postgres"), "-D", data().toString(), "-h", "127.0.0.1", "-p", "" + port, "-k", "");
  }

  @Override
  void crash(Process server) throws IOException {
    run(tool("pg_ctl"), "kill", "QUIT", Long.toString(server.pid()));
  }
}
