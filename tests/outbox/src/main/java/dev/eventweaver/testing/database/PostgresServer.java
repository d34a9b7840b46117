package dev.eventweaver.testing.database;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.tukaani.xz.XZInputStream;

/** PostgreSQL, with its default settings for durability. */
public final class PostgresServer extends DatabaseServer {
  public PostgresServer() throws IOException {
    super("postgres");
    unpack();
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

  private void unpack() throws IOException {
    Process tar = new ProcessBuilder("tar", "-xf", "-", "-C", home.toString()).start();
    try (InputStream packed = getClass().getResourceAsStream("/postgres-linux-x86_64.txz");
        OutputStream plain = tar.getOutputStream()) {
      new XZInputStream(packed).transferTo(plain);
    }
    if (tar.onExit().join().exitValue() != 0) {
      throw new IOException("tar could not unpack PostgreSQL into " + home);
    }
  }

  private String tool(String name) {
    return home.resolve("bin").resolve(name).toString();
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
