package parity;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The data sources that applications have. */
final class Setups {
  static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "public");

  private Setups() {}

  static DataSource named(String setup, String url) {
    HikariDataSource pool = pool(url);
    return switch (setup) {
      case "replica" -> {
        DataSource replica = pool(url + "&options=-c%20default_transaction_read_only=on");
        yield new LazyConnectionDataSourceProxy(
            wrap(
                () ->
                    (TransactionSynchronizationManager.isCurrentTransactionReadOnly()
                            ? replica
                            : pool)
                        .getConnection(),
                pool));
      }
      case "schemas" ->
          wrap(
              () -> {
                Connection connection = pool.getConnection();
                connection.setSchema(TENANT.get());
                return connection;
              },
              pool);
      case "databases" -> {
        DataSource north = pool(url + "&ApplicationName=north");
        yield wrap(() -> (TENANT.get().equals("north") ? north : pool).getConnection(), pool);
      }
      case "serializable" -> {
        pool.setTransactionIsolation("TRANSACTION_SERIALIZABLE");
        yield pool;
      }
      default -> pool;
    };
  }

  private static HikariDataSource pool(String url) {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(url);
    pool.setMinimumIdle(0);
    pool.setConnectionTimeout(10_000);
    return pool;
  }

  private interface Connections {
    Connection get() throws SQLException;
  }

  private static DataSource wrap(Connections connections, DataSource pool) {
    return new DelegatingDataSource(pool) {
      @Override
      public Connection getConnection() throws SQLException {
        return connections.get();
      }
    };
  }
}
