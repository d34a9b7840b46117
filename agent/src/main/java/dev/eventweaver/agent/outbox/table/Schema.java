package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** The format of the table, whose version stands in a second table beside it. */
public final class Schema {
  public static final String DEFAULT_TABLE = "eventweaver_outbox";

  private static final int VERSION = 1;

  /** Each instance that creates the tables at the same time can fail one statement of another. */
  private static final int ROUNDS = 5;

  private final String table;

  public Schema(String table) throws Unusable {
    // It goes into SQL as it is, and with a suffix must fit PostgreSQL's 63 characters.
    if (!table.matches("([A-Za-z_]\\w{0,62}\\.)?[A-Za-z_]\\w{0,49}")) {
      throw new Unusable(
          table
              + " is no name for the outbox table; give at most 50 ASCII letters, digits and underscores, with a schema before them if need be");
    }
    this.table = table;
  }

  public String table() {
    return table;
  }

  String index() {
    return table.substring(table.indexOf('.') + 1) + "_strand";
  }

  /** Each can be run again, and the version comes last, so that it vouches for the rest. */
  public List<String> statements(Dialect dialect) {
    return List.of(
        """
        CREATE TABLE IF NOT EXISTS %1$s (
          id BIGINT %2$s PRIMARY KEY,
          listener %3$s NOT NULL,
          signature %3$s NOT NULL,
          bean %3$s NOT NULL,
          event %3$s NOT NULL,
          payload %3$s NOT NULL,
          strand BIGINT NOT NULL,
          keyed BOOLEAN NOT NULL,
          origin VARCHAR(200) NOT NULL,
          created BIGINT NOT NULL,
          due BIGINT,
          attempts INTEGER DEFAULT 0 NOT NULL,
          failure %3$s
        )%4$s\
        """
            .formatted(table, dialect.identity, dialect.text, dialect.options),
        "CREATE INDEX IF NOT EXISTS %s ON %s (strand, id)".formatted(index(), table),
        "CREATE TABLE IF NOT EXISTS %s_format (version INTEGER PRIMARY KEY)".formatted(table),
        "INSERT INTO %1$s_format SELECT %2$s WHERE NOT EXISTS (SELECT 1 FROM %1$s_format)"
            .formatted(table, VERSION));
  }

  /** Creates the tables unless they are there. Commits on the connection. */
  public OutboxTable open(Connection connection) throws SQLException, Unusable {
    Dialect dialect = Dialect.of(connection.getMetaData());
    for (int round = 1; !exists(connection); round++) {
      try {
        create(connection, dialect);
        check(connection);
        break;
      } catch (SQLException e) {
        rollBack(connection);
        if (round == ROUNDS) {
          throw new SQLException(
              "The table %s cannot be created (%s). Create it with the output of: eventweaver outbox --ddl %s --table %s"
                  .formatted(table, firstLine(e), dialect, table),
              e.getSQLState(),
              e);
        }
      }
    }
    return new OutboxTable(this, dialect);
  }

  /** Whether the tables are complete. Refuses a newer format. */
  public boolean check(Connection connection) throws SQLException, Unusable {
    try (Statement statement = connection.createStatement();
        ResultSet result =
            statement.executeQuery("SELECT MAX(version) FROM " + table + "_format")) {
      int version = result.next() ? result.getInt(1) : 0;
      if (version > VERSION) {
        throw new Unusable(
            "the table %s has format %s, and this agent knows only format %s; use a newer agent, or another outbox-table="
                .formatted(table, version, VERSION));
      }
      return version == VERSION;
    }
  }

  private boolean exists(Connection connection) throws SQLException, Unusable {
    try {
      return check(connection);
    } catch (SQLException e) {
      // Class 42 has unknown tables and missing rights.
      if (e.getSQLState() == null || !e.getSQLState().startsWith("42")) {
        throw e;
      }
      rollBack(connection);
      return false;
    }
  }

  private void create(Connection connection, Dialect dialect) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements(dialect)) {
        statement.execute(sql);
        if (!connection.getAutoCommit()) {
          connection.commit();
        }
      }
    }
  }

  private static String firstLine(SQLException e) {
    return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
  }

  private static void rollBack(Connection connection) throws SQLException {
    if (!connection.getAutoCommit()) {
      connection.rollback();
    }
  }
}
