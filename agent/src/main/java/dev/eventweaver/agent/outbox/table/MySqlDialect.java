package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** MySQL, from 8.0. */
class MySqlDialect extends Dialect {
  private static final int LOCK_TIMEOUT = 1205;
  private static final Set<Integer> NO_TABLE = Set.of(1049, 1146);

  /** No right to the database or the table; a read-only table, server or transaction. */
  private static final Set<Integer> MAY_NOT_WRITE = Set.of(1044, 1142, 1036, 1290, 1792, 1836);

  MySqlDialect() {
    this("mysql");
  }

  MySqlDialect(String name) {
    super(name);
  }

  @Override
  String now() {
    return "(TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) DIV 1000)";
  }

  @Override
  List<String> create(String table, String index) {
    return List.of(
        "CREATE TABLE IF NOT EXISTS %s (\n  %s,\n  INDEX %s (strand, id)\n) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin"
            .formatted(table, columns("AUTO_INCREMENT", "MEDIUMTEXT"), index));
  }

  @Override
  String schemaOf(Connection connection, String table) throws SQLException {
    return quote(
        Sql.query(connection, "SELECT DATABASE()", result -> result.getString(1)).get(0), "`");
  }

  @Override
  @Nullable Rejection rejectionOf(SQLException e) {
    return NO_TABLE.contains(e.getErrorCode())
        ? Rejection.NO_TABLE
        : MAY_NOT_WRITE.contains(e.getErrorCode()) ? Rejection.MAY_NOT_WRITE : null;
  }

  /** The driver refuses such an insert itself, with no code that tells why. */
  @Override
  @Nullable Rejection foresee(Connection connection, String table) throws SQLException {
    return connection.isReadOnly() ? Rejection.MAY_NOT_WRITE : null;
  }

  /**
   * After a deadlock InnoDB has rolled the transaction back, and the next statement begins another.
   */
  @Override
  String releaseSavepoint() {
    return "RELEASE SAVEPOINT eventweaver";
  }

  /** InnoDB changes the latest version of a row, whatever the transaction has read. */
  @Override
  boolean failsOnNewerRow(Connection connection, int isolation) throws SQLException {
    return false;
  }

  @Override
  boolean isContention(SQLException e) {
    return super.isContention(e) || e.getErrorCode() == LOCK_TIMEOUT;
  }

  @Override
  String rowsOfStrand(String table, String index, String strand) {
    return " FROM %s s FORCE INDEX (%s) WHERE s.strand = %s ORDER BY s.strand, s.id"
        .formatted(table, index, strand);
  }
}
