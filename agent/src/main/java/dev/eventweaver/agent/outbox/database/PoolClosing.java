package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.Exit;
import dev.eventweaver.agent.weave.JoinPoint;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Keeps HikariCP from holding up an exit on the outbox's account. While a database does not answer,
 * the outbox's look-ups have the pool open new connections, and its close waits for those for as
 * long as its login timeout, 30 s by default. Without the agent it would have opened none.
 */
public final class PoolClosing {
  private final Engine engine;
  private final WeakIdentityMap<Object, Boolean> hurried = new WeakIdentityMap<>();
  private @Nullable JoinPoint point;

  public PoolClosing(Engine engine) {
    this.engine = engine;
  }

  /**
   * Has this database's pool, whenever it is closed, not wait for the connections that it is
   * opening.
   */
  public synchronized void hurry(Database database) {
    if (!(database instanceof PooledDatabase pooled)) {
      return;
    }
    Object pool = pooled.pool();
    for (Class<?> type : Classes.hierarchy(pool.getClass())) {
      if (type.getName().equals(PooledDatabase.HIKARI)) {
        hurried.putIfAbsent(pool, true);
        weave(type);
      }
    }
  }

  private void weave(Class<?> type) {
    if (point == null) {
      point =
          engine
              .weaver()
              .advise(
                  PooledDatabase.HIKARI,
                  "close",
                  "()V",
                  JoinPoint.Style.AROUND,
                  (pool, first, second) -> closing(pool));
      point.arm(true);
    }
    engine.weaver().reweave(type);
  }

  /**
   * The timeout may be the DriverManager's, which all share. So it is put back, and 0 fails no
   * login meanwhile.
   */
  private @Nullable Exit closing(@Nullable Object pool) throws SQLException {
    if (!(pool instanceof DataSource source) || hurried.get(source) == null) {
      return null;
    }
    int timeout = source.getLoginTimeout();
    source.setLoginTimeout(0);
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        try {
          source.setLoginTimeout(timeout);
        } catch (SQLException e) {
          Log.fault("restoring a login timeout", e);
        }
        return null;
      }
    };
  }
}
