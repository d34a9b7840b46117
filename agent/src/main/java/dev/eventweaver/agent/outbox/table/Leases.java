package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.support.log.Text;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The statements by which instances share the table. A claim counts an attempt and moves {@code
 * due} to the end of its lease. Each change is by primary key, since InnoDB locks whatever it has
 * to scan.
 */
public final class Leases {
  /**
   * The oldest row of a strand, without its payload.
   *
   * @param next the id of the row after it, or 0
   */
  public record Head(Row row, long next) {}

  private final Dialect dialect;
  private final String table;
  private final String index;

  Leases(Dialect dialect, String table, String index) {
    this.dialect = dialect;
    this.table = table;
    this.index = index;
  }

  /** By strand. An empty strand has none. */
  public Map<Long, Head> heads(Connection connection, List<Long> strands) throws SQLException {
    Map<Long, Head> heads = new HashMap<>();
    List<Row> rows =
        strands.isEmpty()
            ? new ArrayList<>()
            : dialect.oldestTwo(
                connection, table, index, Row.columns(dialect, false), strands, Row::read);
    rows.sort(Comparator.comparingLong(Row::id));
    for (Row row : rows) {
      heads.merge(
          row.message().strand(),
          new Head(row, 0),
          (first, second) -> new Head(first.row, row.id()));
    }
    return heads;
  }

  /** Whether any row of the strand is leased. It reads the whole strand. */
  public boolean isLeased(Connection connection, long strand) throws SQLException {
    String sql =
        "SELECT id FROM %s WHERE strand = ? AND attempts > 0 AND due > %s AND failure = ?"
            .formatted(table, dialect.now());
    return !Sql.query(connection, sql, result -> true, strand, Row.UNFINISHED).isEmpty();
  }

  /** Claims those of the rows that are due, and that nobody has locked. */
  public List<Claim> claim(Connection connection, List<Long> ids, long leaseMillis)
      throws SQLException {
    String change =
        "attempts = attempts + 1, failure = '%s', due = %s + %s"
            .formatted(Row.UNFINISHED, dialect.now(), leaseMillis);
    return unlocked(
        connection,
        ids,
        change,
        "due <= " + dialect.now(),
        Row.columns(dialect, true),
        result -> new Claim(Row.read(result)));
  }

  /** Extends leases from now. It passes over a row that is locked, as by its own deletion. */
  public void renew(Connection connection, List<Claim> claims, long leaseMillis)
      throws SQLException {
    for (Map.Entry<Integer, List<Long>> group : byAttempt(claims).entrySet()) {
      String own = "attempts = %s AND failure = '%s'".formatted(group.getKey(), Row.UNFINISHED);
      unlocked(
          connection,
          group.getValue(),
          "due = " + dialect.now() + " + " + leaseMillis,
          own,
          "id",
          result -> true);
    }
  }

  private <T> List<T> unlocked(
      Connection connection,
      List<Long> ids,
      String change,
      String condition,
      String columns,
      Sql.Mapper<T> mapper)
      throws SQLException {
    try {
      return ids.isEmpty()
          ? List.of()
          : dialect.updateUnlocked(
              connection, table, change, Sql.idIn(ids) + " AND " + condition, columns, mapper);
    } catch (SQLException e) {
      if (!dialect.isContention(e)) {
        throw e;
      }
      // One row that cannot be skipped must not keep the others waiting.
      List<T> changed = new ArrayList<>();
      for (int i = 0; ids.size() > 1 && i < ids.size(); i++) {
        changed.addAll(
            unlocked(connection, List.of(ids.get(i)), change, condition, columns, mapper));
      }
      return changed;
    }
  }

  /** Deletes delivered rows, and returns how many were still these claims'. */
  public int delete(Connection connection, List<Claim> claims) throws SQLException {
    int deleted = 0;
    for (Map.Entry<Integer, List<Long>> group : byAttempt(claims).entrySet()) {
      deleted +=
          Sql.update(
              connection,
              "DELETE FROM %s WHERE %s AND attempts = %s"
                  .formatted(table, Sql.idIn(group.getValue()), group.getKey()));
    }
    return deleted;
  }

  /** The same for one, in the transaction of its listener. */
  public boolean delete(Connection connection, Claim claim) throws SQLException {
    return Sql.update(
            connection,
            "DELETE FROM " + table + " WHERE id = ? AND attempts = ?",
            claim.row().id(),
            claim.attempt())
        == 1;
  }

  /**
   * Keeps others from the row until this connection's transaction ends. False if it is no longer
   * the claim's.
   */
  public boolean lock(Connection connection, Claim claim) throws SQLException {
    String sql = "SELECT id FROM " + table + " WHERE id = ? AND attempts = ? FOR UPDATE";
    return !Sql.query(connection, sql, result -> true, claim.row().id(), claim.attempt()).isEmpty();
  }

  /** Records a failed attempt, and sets the time of the next. */
  public boolean postpone(Connection connection, Claim claim, String failure, long millis)
      throws SQLException {
    return end(connection, claim, failure, "due = " + dialect.now() + " + " + millis);
  }

  /**
   * Makes a dead letter. One with a key holds up that key, whose order was asked for. Any other
   * steps out of its strand, or it would stop all that a long-lived thread publishes after it.
   *
   * @param attempts how many were made
   */
  public boolean giveUp(Connection connection, Claim claim, String failure, int attempts)
      throws SQLException {
    return end(
        connection,
        claim,
        failure,
        "attempts = "
            + attempts
            + ", due = NULL, strand = CASE WHEN keyed THEN strand ELSE -ABS(strand) END");
  }

  /**
   * Takes a claim back as if it had not been made, with a note in place of the last failure if
   * there is one.
   */
  public boolean release(Connection connection, Claim claim, @Nullable String note)
      throws SQLException {
    return end(
        connection,
        claim,
        note != null ? note : claim.row().failure(),
        "attempts = attempts - 1, due = " + dialect.now());
  }

  /** Ends every lease, in a database that no other process can have open. */
  public void expireAll(Connection connection) throws SQLException {
    Sql.update(
        connection,
        "UPDATE %1$s SET due = %2$s WHERE due > %2$s AND failure = ?"
            .formatted(table, dialect.now()),
        Row.UNFINISHED);
  }

  private boolean end(Connection connection, Claim claim, @Nullable String failure, String change)
      throws SQLException {
    String sql =
        "UPDATE %s SET failure = %s, %s WHERE id = ? AND attempts = ?"
            .formatted(table, failure == null ? "NULL" : "?", change);
    long id = claim.row().id();
    return 1
        == (failure == null
            ? Sql.update(connection, sql, id, claim.attempt())
            : Sql.update(connection, sql, Text.ascii(failure), id, claim.attempt()));
  }

  private static Map<Integer, List<Long>> byAttempt(List<Claim> claims) {
    return claims.stream()
        .collect(
            Collectors.groupingBy(
                Claim::attempt,
                Collectors.mapping(claim -> claim.row().id(), Collectors.toList())));
  }
}
