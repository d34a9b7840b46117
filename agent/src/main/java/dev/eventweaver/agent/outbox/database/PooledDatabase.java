package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.support.jvm.Classes;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;

/** The application's data source. */
public class PooledDatabase extends Database {
  /** How HikariCP, Tomcat, DBCP, and c3p0, UCP or Vibur give their size. */
  private static final List<String> SIZE_GETTERS =
      List.of("getMaximumPoolSize", "getMaxActive", "getMaxTotal", "getMaxPoolSize");

  static final String HIKARI = "com.zaxxer.hikari.HikariDataSource";
  private static final int ASSUMED_SIZE = 4;

  private final DataSource source;

  public PooledDatabase(String bean, DataSource source) {
    super(bean, "the data source " + bean);
    this.source = source;
  }

  protected final DataSource source() {
    return source;
  }

  @Override
  public final Object identity() {
    return source;
  }

  @Override
  protected final Connection acquire() throws SQLException {
    return source.getConnection();
  }

  /**
   * A quarter of the pool is always left for publishers, and for listeners that take a second
   * connection.
   */
  @Override
  public final Capacity capacity() {
    int size = poolSize();
    return new Capacity(Math.max(1, size / 2), Math.max(1, size * 3 / 4));
  }

  private int poolSize() {
    Object pool = pool();
    for (String getter : SIZE_GETTERS) {
      try {
        if (pool.getClass().getMethod(getter).invoke(pool) instanceof Integer size && size > 0) {
          return size;
        }
      } catch (ReflectiveOperationException | RuntimeException anotherKind) {
        // The next getter may fit.
      }
    }
    return ASSUMED_SIZE;
  }

  /** The data source behind any proxies. */
  protected Object pool() {
    Class<?> hikari = Classes.find(HIKARI, source.getClass().getClassLoader());
    try {
      return hikari != null && source.isWrapperFor(hikari) ? source.unwrap(hikari) : source;
    } catch (SQLException | RuntimeException noWrapper) {
      return source;
    }
  }
}
