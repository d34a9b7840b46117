package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.dispatch.Refusal;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What differs between the databases. The defaults are the SQL that most of them take. */
public abstract class Dialect {
  /** As users write them. */
  public static final List<String> NAMES = List.of("postgresql", "mariadb", "mysql", "h2");

  /** Why a statement was rejected, where that means that the row cannot go this way. */
  public enum Rejection {
    NO_TABLE,
    MAY_NOT_WRITE
  }

  private final String name;

  Dialect(String name) {
    this.name = name;
  }

  public static @Nullable Dialect named(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "postgresql" -> new PostgresDialect();
      case "mariadb" -> new MariaDbDialect();
      case "mysql" -> new MySqlDialect();
      case "h2" -> new H2Dialect(true);
      default -> null;
    };
  }

  static Dialect of(DatabaseMetaData database) throws SQLException, Refusal {
    String product = database.getDatabaseProductName();
    if (product.equals("H2")) {
      return H2Dialect.ofVersion(database);
    }
    // MySQL's driver calls every server MySQL.
    Dialect dialect =
        named(database.getDatabaseProductVersion().contains("MariaDB") ? "mariadb" : product);
    if (dialect == null) {
      throw new Refusal(
          Refusal.Kind.TABLE,
          "the database is "
              + product
              + ", and the outbox needs PostgreSQL, MariaDB, MySQL or H2; use defer=, or outbox-file= for an embedded file");
    }
    return dialect;
  }

  /** Milliseconds since 1970 by the database's clock, the only one that all instances share. */
  abstract String now();

  /** The statements that create the table and its index. Each can be run again. */
  abstract List<String> create(String table, String index);

  /** The quoted schema in which this connection finds a table that is named without one. */
  abstract String schemaOf(Connection connection, String table) throws SQLException;

  abstract @Nullable Rejection rejectionOf(SQLException e);

  /** What would reject an insert, on a database where trying it would abort the transaction. */
  @Nullable Rejection foresee(Connection connection, String table) throws SQLException {
    return null;
  }

  /** Whether a transaction of this level fails on a row that another has changed since it began. */
  boolean failsOnNewerRow(Connection connection, int isolation) throws SQLException {
    return isolation > Connection.TRANSACTION_READ_COMMITTED;
  }

  /** Whether a transaction can go on after one of its statements has failed. */
  boolean survivesErrors() {
    return true;
  }

  /**
   * A statement that fails if the savepoint {@code eventweaver} is gone; null where none is needed,
   * or can tell.
   */
  @Nullable String releaseSavepoint() {
    return null;
  }

  /** Class 40 has deadlocks and the conflicts of the stricter isolation levels. */
  boolean isContention(SQLException e) {
    return String.valueOf(e.getSQLState()).startsWith("40");
  }

  String lockClause() {
    return " FOR UPDATE SKIP LOCKED";
  }

  /**
   * The tail of a query for a strand's rows, oldest first. Each database has a form that keeps its
   * planner from walking the ids instead, which is quick only while the table is small.
   */
  String rowsOfStrand(String table, String index, String strand) {
    return " FROM " + table + " s WHERE s.strand = " + strand + " ORDER BY s.strand, s.id";
  }

  /** These columns of the oldest two rows of each strand. */
  <T> List<T> oldestTwo(
      Connection connection,
      String table,
      String index,
      String columns,
      List<Long> strands,
      Sql.Mapper<T> mapper)
      throws SQLException {
    String one = "(SELECT " + columns + rowsOfStrand(table, index, "?") + " LIMIT 2)";
    return Sql.query(
        connection,
        String.join(" UNION ALL ", Collections.nCopies(strands.size(), one)),
        mapper,
        strands.toArray());
  }

  /**
   * Changes the rows that meet a condition and that nobody has locked, commits, and gives their
   * columns as they were before.
   */
  <T> List<T> updateUnlocked(
      Connection connection,
      String table,
      String change,
      String condition,
      String columns,
      Sql.Mapper<T> mapper)
      throws SQLException {
    return Sql.inTransaction(
        connection,
        true,
        () -> {
          List<Long> ids = new ArrayList<>();
          List<T> rows =
              Sql.query(
                  connection,
                  "SELECT %s FROM %s WHERE %s%s".formatted(columns, table, condition, lockClause()),
                  result -> {
                    ids.add(result.getLong("id"));
                    return mapper.map(result);
                  });
          if (!ids.isEmpty()) {
            Sql.update(
                connection, "UPDATE %s SET %s WHERE %s".formatted(table, change, Sql.idIn(ids)));
          }
          return rows;
        });
  }

  /** The columns of format 1. */
  static String columns(String identity, String text) {
    return """
        id BIGINT %1$s PRIMARY KEY,
          listener %2$s NOT NULL,
          signature %2$s NOT NULL,
          bean %2$s NOT NULL,
          event %2$s NOT NULL,
          payload %2$s NOT NULL,
          strand BIGINT NOT NULL,
          keyed BOOLEAN NOT NULL,
          origin VARCHAR(200) NOT NULL,
          created BIGINT NOT NULL,
          due BIGINT,
          attempts INTEGER DEFAULT 0 NOT NULL,
          failure %2$s\
        """
        .formatted(identity, text);
  }

  static List<String> createApart(String table, String index, String columns, String options) {
    return List.of(
        "CREATE TABLE IF NOT EXISTS %s (\n  %s\n)%s".formatted(table, columns, options),
        "CREATE INDEX IF NOT EXISTS %s ON %s (strand, id)".formatted(index, table));
  }

  static String quote(String name, String mark) {
    return mark + name.replace(mark, mark + mark) + mark;
  }

  @Override
  public final String toString() {
    return name;
  }
}
