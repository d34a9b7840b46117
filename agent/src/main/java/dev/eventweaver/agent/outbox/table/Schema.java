package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.support.log.Text;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** The format of the table, whose version stands in a second table beside it. */
public final class Schema {
  public static final String DEFAULT_TABLE = "eventweaver_outbox";
  private static final int VERSION = 1;

  /** Each instance that creates the tables at the same time can fail one statement of another. */
  private static final int ROUNDS = 5;

  private final String table;

  /**
   * With its schema, once it has been opened. It stays there, even if it is dropped and made again.
   */
  private volatile String located;

  public Schema(String table) throws Refusal {
    // It goes into SQL as it is, and with a suffix must fit PostgreSQL's 63 characters.
    if (!table.matches("([A-Za-z_]\\w{0,62}\\.)?[A-Za-z_]\\w{0,49}")) {
      throw refusal(
          table
              + " is no name for the outbox table; give at most 50 ASCII letters, digits and underscores, with a schema before them if need be");
    }
    this.table = table;
    located = table;
  }

  /** As the user named it. */
  public String table() {
    return table;
  }

  private String index() {
    return table.substring(table.indexOf('.') + 1) + "_strand";
  }

  /** Each can be run again, and the version comes last, so that it vouches for the rest. */
  public List<String> statements(Dialect dialect) {
    List<String> all = new ArrayList<>(dialect.create(located, index()));
    all.add(
        "CREATE TABLE IF NOT EXISTS %s_format (version INTEGER PRIMARY KEY)".formatted(located));
    all.add(
        "INSERT INTO %1$s_format SELECT v FROM (SELECT %2$s AS v) one WHERE NOT EXISTS (SELECT 1 FROM %1$s_format)"
            .formatted(located, VERSION));
    return all;
  }

  /** Creates the tables unless they are there, and tries them. The connection commits by itself. */
  public OutboxTable open(Connection connection) throws SQLException, Refusal {
    return open(connection, Dialect.of(connection.getMetaData()));
  }

  OutboxTable open(Connection connection, Dialect dialect) throws SQLException, Refusal {
    create(connection, dialect);
    try {
      return probe(connection, dialect);
    } catch (Refusal refusal) {
      if (exists(connection)) {
        throw refusal;
      }
      // It was dropped just now, as by a test's clean-up.
      create(connection, dialect);
      return probe(connection, dialect);
    }
  }

  private void create(Connection connection, Dialect dialect) throws SQLException, Refusal {
    for (int round = 1; !exists(connection); round++) {
      try (Statement statement = connection.createStatement()) {
        for (String sql : statements(dialect)) {
          statement.execute(sql);
        }
        check(connection);
        break;
      } catch (SQLException e) {
        if (round == ROUNDS) {
          throw rejected(
              connection,
              e,
              "the table %s cannot be created (%s); create it with the output of: eventweaver outbox --ddl %s --table %s"
                  .formatted(table, firstLine(e), dialect, table));
        }
      }
    }
  }

  private OutboxTable probe(Connection connection, Dialect dialect) throws SQLException, Refusal {
    try {
      OutboxTable opened =
          new OutboxTable(
              dialect,
              located.contains(".") ? located : dialect.schemaOf(connection, table) + "." + table,
              index(),
              connection);
      opened.probe(connection);
      located = opened.qualifiedName();
      return opened;
    } catch (SQLException e) {
      throw rejected(
          connection,
          e,
          "the database does not run the outbox's statements on %s (%s); it needs PostgreSQL 12, MariaDB 10.6, MySQL 8 or H2 2.1, the rights to select, insert, update and delete, and no SQL filter in between, or else outbox-file= for an embedded file"
              .formatted(table, firstLine(e)));
    }
  }

  /** Whether both tables are there, in this format. Refuses a newer one. */
  public boolean exists(Connection connection) throws SQLException, Refusal {
    try (Statement statement = connection.createStatement()) {
      return check(connection) && statement.execute("SELECT id FROM " + located + " WHERE id = 0");
    } catch (SQLException e) {
      if (isLost(connection)) {
        throw e;
      }
      return false;
    }
  }

  private boolean check(Connection connection) throws SQLException, Refusal {
    int version =
        Sql.query(
                connection,
                "SELECT MAX(version) FROM " + located + "_format",
                result -> result.getInt(1))
            .get(0);
    if (version > VERSION) {
      throw refusal(
          "the table %s has format %s, and this agent knows only format %s; use a newer agent, or another outbox-table="
              .formatted(table, version, VERSION));
    }
    return version == VERSION;
  }

  /** Only a database that still answers has rejected anything. Otherwise trying again may help. */
  private static Refusal rejected(Connection connection, SQLException cause, String reason)
      throws SQLException {
    if (isLost(connection)) {
      throw cause;
    }
    return refusal(reason);
  }

  private static boolean isLost(Connection connection) throws SQLException {
    return !connection.isValid(5);
  }

  private static Refusal refusal(String reason) {
    return new Refusal(Refusal.Kind.TABLE, reason);
  }

  /** Without numbers of connections and rows, so that one reason always reads the same. */
  private static String firstLine(SQLException e) {
    return Text.clip(
        String.valueOf(e.getMessage())
            .lines()
            .findFirst()
            .orElse("")
            .replaceAll("\\(conn=\\d+\\) |-?\\d{10,}", ""),
        300);
  }
}
