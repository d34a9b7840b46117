package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.SQLException;

/** MariaDB, from 10.6. */
final class MariaDbDialect extends MySqlDialect {
  MariaDbDialect() {
    super("mariadb");
  }

  /** That setting is on by default from 11.6. */
  @Override
  boolean failsOnNewerRow(Connection connection, int isolation) throws SQLException {
    return isolation > Connection.TRANSACTION_READ_COMMITTED
        && Sql.query(
                connection,
                "SHOW VARIABLES LIKE 'innodb_snapshot_isolation'",
                result -> result.getString(2))
            .contains("ON");
  }
}
