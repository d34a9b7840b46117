package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.support.log.Log;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Has a session take a connection for each lazy load, and give it back at once. Hibernate offers
 * that mode only for a whole session, in which there can then be no transaction, and not with
 * several tenants.
 */
final class LazyLoading implements InvocationHandler {
  private final Object logical;
  private @Nullable Connection inTransaction;

  private LazyLoading(Object logical) {
    this.logical = logical;
  }

  static void withoutHolding(Object session) {
    Object logical = PersistenceUnit.get(session, "getJdbcCoordinator", "getLogicalConnection");
    try {
      Class<?> modes = PersistenceUnit.get(logical, "getConnectionHandlingMode").getClass();
      PersistenceUnit.ACCESS.set(
          logical,
          "connectionHandlingMode",
          modes.getField("DELAYED_ACQUISITION_AND_RELEASE_AFTER_STATEMENT").get(null));
      PersistenceUnit.call(logical, "afterStatement");
      Class<?> type =
          Class.forName("org.hibernate.SessionEventListener", false, modes.getClassLoader());
      Object listeners = Array.newInstance(type, 1);
      Array.set(
          listeners,
          0,
          Proxy.newProxyInstance(
              type.getClassLoader(), new Class<?>[] {type}, new LazyLoading(logical)));
      PersistenceUnit.call(session, "addEventListeners", listeners);
    } catch (ReflectiveOperationException e) {
      Log.warnOnce(
          "This version of Hibernate is not known to the agent, so a listener that gets an entity from the outbox may hold a connection while it runs ("
              + e
              + ").");
    }
  }

  /** Puts each load in a transaction, since PostgreSQL reads a large object only in one. */
  @Override
  public @Nullable Object invoke(Object proxy, Method event, Object @Nullable [] arguments)
      throws SQLException {
    Connection begun = inTransaction;
    if (event.getName().equals("jdbcExecuteStatementStart")
        && PersistenceUnit.get(logical, "getPhysicalConnection") instanceof Connection connection
        && connection.getAutoCommit()) {
      connection.setAutoCommit(false);
      inTransaction = connection;
    } else if (event.getName().equals("jdbcConnectionReleaseStart") && begun != null) {
      inTransaction = null;
      if (!begun.isClosed()) {
        begun.setAutoCommit(true);
      }
    }
    return null;
  }
}
