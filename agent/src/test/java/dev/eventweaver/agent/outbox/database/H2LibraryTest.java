package dev.eventweaver.agent.outbox.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class H2LibraryTest {
  /** A copy of the open file is what a kill leaves. */
  @Test
  void aRecoveredFileHasEachCommitThoughItsSpaceWasReused(@TempDir Path directory)
      throws Exception {
    String url = "jdbc:h2:" + directory;
    try (Connection open = DriverManager.getConnection(url + "/open" + EmbeddedDatabase.SETTINGS);
        Statement statement = open.createStatement()) {
      statement.execute("SET RETENTION_TIME 0");
      statement.execute("CREATE TABLE item (id INT PRIMARY KEY)");
      for (int id = 1; id <= 40; id++) {
        statement.execute("INSERT INTO item VALUES (" + id + ")");
        Files.copy(
            directory.resolve("open.mv.db"),
            directory.resolve("left.mv.db"),
            StandardCopyOption.REPLACE_EXISTING);
        new H2Library(getClass().getClassLoader()).recover(directory + "/left.mv.db");
        try (Connection left = DriverManager.getConnection(url + "/left;MAX_COMPACT_TIME=0");
            Statement query = left.createStatement();
            ResultSet count = query.executeQuery("SELECT COUNT(*) FROM item")) {
          count.next();
          assertThat(count.getInt(1)).isEqualTo(id);
        }
      }
    }
  }
}
