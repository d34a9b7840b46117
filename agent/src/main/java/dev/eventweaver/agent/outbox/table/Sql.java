package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements. Every text is bound. Only the table's own numbers are ever part of a statement.
 */
final class Sql {
  interface Mapper<T> {
    T map(ResultSet result) throws SQLException;
  }

  interface Statements<T> {
    T run() throws SQLException;
  }

  private Sql() {}

  /** As numbers, so that each list is planned for the table as large as it is now. */
  static String idIn(Collection<Long> ids) {
    return ids.stream().map(String::valueOf).collect(Collectors.joining(", ", "id IN (", ")"));
  }

  /**
   * Runs statements as one transaction, on a connection of the outbox's own. If one is open
   * already, they are part of that.
   */
  static <T> T inTransaction(Connection connection, boolean commit, Statements<T> statements)
      throws SQLException {
    if (!connection.getAutoCommit()) {
      return statements.run();
    }
    connection.setAutoCommit(false);
    try (Closer restore = () -> connection.setAutoCommit(true)) {
      T result;
      try {
        result = statements.run();
      } catch (SQLException | RuntimeException e) {
        try (Closer undo = connection::rollback) {
          throw e;
        }
      }
      if (commit) {
        connection.commit();
      } else {
        connection.rollback();
      }
      return result;
    }
  }

  /** A step whose failure must not hide an earlier one. */
  private interface Closer extends AutoCloseable {
    @Override
    void close() throws SQLException;
  }

  static <T> List<T> query(Connection connection, String sql, Mapper<T> mapper, Object... values)
      throws SQLException {
    try (Statement statement = prepare(connection, sql, values)) {
      try (ResultSet result =
          statement instanceof PreparedStatement prepared && values.length > 0
              ? bind(prepared, values).executeQuery()
              : statement.executeQuery(sql)) {
        List<T> rows = new ArrayList<>();
        while (result.next()) {
          rows.add(mapper.map(result));
        }
        return rows;
      }
    }
  }

  static int update(Connection connection, String sql, Object... values) throws SQLException {
    try (Statement statement = prepare(connection, sql, values)) {
      return statement instanceof PreparedStatement prepared && values.length > 0
          ? bind(prepared, values).executeUpdate()
          : statement.executeUpdate(sql);
    }
  }

  /**
   * A text with a list of ids never recurs. Preparing it would push the application's own out of
   * the driver's cache.
   */
  private static Statement prepare(Connection connection, String sql, Object[] values)
      throws SQLException {
    return values.length == 0 ? connection.createStatement() : connection.prepareStatement(sql);
  }

  static PreparedStatement bind(PreparedStatement statement, Object... values) throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  static @Nullable Long number(ResultSet result, int column) throws SQLException {
    long number = result.getLong(column);
    return result.wasNull() ? null : number;
  }
}
