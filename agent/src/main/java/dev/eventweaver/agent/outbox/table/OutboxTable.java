package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.dispatch.rule.Route;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** An open table: the statements that store, find and list its rows. */
public final class OutboxTable {
  /**
   * Rows of one strand that a sweep came across.
   *
   * @param dueInMillis of the strand's oldest row; null if that is dead
   */
  public record FoundStrand(
      long strand, Address address, String event, long lastId, @Nullable Long dueInMillis) {}

  private static final int WINDOW = 1_000;

  private static final String COLUMNS =
      "listener, signature, bean, event, payload, strand, keyed, origin, created, due";

  private final Dialect dialect;
  private final String table;
  private final String index;
  private final String insert;
  private final Leases leases;
  private final List<String> target;

  /** The name has its schema, so that it means this table whichever schema a connection is in. */
  OutboxTable(Dialect dialect, String qualifiedName, String index, Connection connection)
      throws SQLException {
    this.dialect = dialect;
    this.index = index;
    table = qualifiedName;
    target = targetOf(connection);
    leases = new Leases(dialect, table, index);
    insert = insertStatement("", "");
  }

  private static List<String> targetOf(Connection connection) throws SQLException {
    DatabaseMetaData database = connection.getMetaData();
    return List.of(String.valueOf(database.getURL()), String.valueOf(database.getUserName()));
  }

  public Leases leases() {
    return leases;
  }

  public Administration administration() {
    return new Administration(dialect, table, index);
  }

  String qualifiedName() {
    return table;
  }

  /**
   * Whether a connection was made to the same URL, as the same user, as the one that opened the
   * table.
   */
  public boolean isReachedBy(Connection connection) throws SQLException {
    return target.equals(targetOf(connection));
  }

  /** What would reject an insert on this connection. Asking does no harm to its transaction. */
  public Dialect.@Nullable Rejection foresee(Connection connection) throws SQLException {
    return dialect.foresee(connection, table);
  }

  public Dialect.@Nullable Rejection rejectionOf(Throwable failure) {
    return failure instanceof SQLException e ? dialect.rejectionOf(e) : null;
  }

  /** Whether a statement that has failed leaves its transaction as it was. */
  public boolean survivesErrors() {
    return dialect.survivesErrors();
  }

  /** Sets a savepoint, where the database could end the transaction and begin another unseen. */
  public void markTransaction(Connection connection) throws SQLException {
    savepoint(connection, "SAVEPOINT eventweaver");
  }

  /** Fails if the transaction that was marked has ended. */
  public void requireSameTransaction(Connection connection) throws SQLException {
    savepoint(connection, dialect.releaseSavepoint());
  }

  private void savepoint(Connection connection, @Nullable String sql) throws SQLException {
    if (sql != null && dialect.releaseSavepoint() != null) {
      try (Statement statement = connection.createStatement()) {
        statement.execute(sql);
      }
    }
  }

  /**
   * Whether a transaction of this level could not delete a row whose lease was renewed meanwhile.
   */
  public boolean failsOnRenewal(Connection connection, int isolation) throws SQLException {
    return dialect.failsOnNewerRow(connection, isolation);
  }

  /** Returns the row's id. */
  public long insert(Connection connection, OutboxMessage message) throws SQLException {
    return insert(connection, insert, message);
  }

  /** In one transaction. */
  public List<Long> insert(Connection connection, List<OutboxMessage> messages)
      throws SQLException {
    return messages.size() == 1
        ? List.of(insert(connection, messages.get(0)))
        : Sql.inTransaction(
            connection,
            true,
            () -> {
              List<Long> ids = new ArrayList<>();
              for (OutboxMessage message : messages) {
                ids.add(insert(connection, message));
              }
              return ids;
            });
  }

  private String insertStatement(String idColumn, String id) {
    return "INSERT INTO %1$s (%2$s%3$s) VALUES (%4$s?, ?, ?, ?, ?, ?, ?, ?, %5$s, %5$s)"
        .formatted(table, idColumn, COLUMNS, id, dialect.now());
  }

  private static long insert(Connection connection, String sql, OutboxMessage message)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql, new String[] {"id"})) {
      Address to = message.address();
      Sql.bind(
          statement,
          to.listener(),
          message.signatureColumn(),
          to.bean(),
          message.event(),
          message.payload(),
          message.strand(),
          message.keyed(),
          message.originColumn());
      statement.executeUpdate();
      try (ResultSet keys = statement.getGeneratedKeys()) {
        // MySQL gives the probe's negative id as an unsigned number.
        return keys.next() && keys.getObject(1) instanceof Number id ? id.longValue() : 0;
      }
    }
  }

  /**
   * Runs each kind of statement on a row that is rolled back. That finds old servers, SQL firewalls
   * and missing rights, with no list of them. The row's id is negative, so that it uses up none.
   */
  void probe(Connection connection) throws SQLException {
    long strand = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
    OutboxMessage message =
        new OutboxMessage(new Address("", "", ""), "", "", false, strand, true, Route.OUTBOX, "");
    Sql.inTransaction(
        connection,
        false,
        () -> {
          insert(connection, insertStatement("id, ", -strand + ", "), message);
          sweep(connection, Long.MAX_VALUE, List.of(""));
          markTransaction(connection);
          requireSameTransaction(connection);
          List<Claim> claims = leases.claim(connection, List.of(-strand), 60_000);
          leases.renew(connection, claims, 60_000);
          if (claims.size() != 1
              || !leases.heads(connection, List.of(strand, 0L)).containsKey(strand)
              || !leases.isLeased(connection, strand)
              || !leases.lock(connection, claims.get(0))
              || !leases.postpone(connection, claims.get(0), "", 0)
              || !leases.giveUp(connection, claims.get(0), "", 1)
              || leases.delete(connection, claims) != 1) {
            throw new SQLException("A statement did not find the row that it should have.");
          }
          return true;
        });
  }

  /** The strands of the next living rows, oldest first, leaving out some listeners. */
  public List<FoundStrand> sweep(Connection connection, long afterId, Collection<String> except)
      throws SQLException {
    List<Object> values = new ArrayList<>(List.of(afterId));
    values.addAll(except);
    String sql =
        """
        SELECT w.strand, w.listener, w.signature, w.bean, w.event, w.last_id,
          (SELECT s.due%s LIMIT 1) - %s
        FROM (SELECT strand, listener, signature, bean, event, MIN(id) AS first_id, MAX(id) AS last_id
          FROM (SELECT id, strand, listener, signature, bean, event FROM %s
            WHERE id > ? AND due IS NOT NULL%s ORDER BY id LIMIT %s) r
          GROUP BY strand, listener, signature, bean, event) w
        ORDER BY w.first_id\
        """
            .formatted(
                dialect.rowsOfStrand(table, index, "w.strand"),
                dialect.now(),
                table,
                " AND listener <> ?".repeat(except.size()),
                WINDOW);
    return Sql.query(
        connection,
        sql,
        result ->
            new FoundStrand(
                result.getLong(1),
                OutboxMessage.addressIn(
                    result.getString(2), result.getString(3), result.getString(4)),
                result.getString(5),
                result.getLong(6),
                Sql.number(result, 7)),
        values.toArray());
  }

  /** Takes back a row, in the transaction that stored it. */
  public boolean discard(Connection connection, long id) throws SQLException {
    return Sql.update(connection, "DELETE FROM " + table + " WHERE id = ?", id) == 1;
  }

  public List<Backlog> backlog(Connection connection) throws SQLException {
    String sql =
        "SELECT listener, COUNT(due), COUNT(*) - COUNT(due), %2$s - MIN(CASE WHEN due IS NOT NULL THEN created END) FROM %1$s GROUP BY listener ORDER BY listener"
            .formatted(table, dialect.now());
    return Sql.query(
        connection,
        sql,
        result ->
            new Backlog(
                result.getString(1),
                result.getLong(2),
                result.getLong(3),
                Math.max(0, result.getLong(4))));
  }
}
