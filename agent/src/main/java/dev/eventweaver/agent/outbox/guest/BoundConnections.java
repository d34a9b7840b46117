package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.support.jvm.Classes;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Finds the connections that Spring has bound to the calling thread, without taking any. */
final class BoundConnections {
  private static final String ENTITY_MANAGER_HOLDER =
      "org.springframework.orm.jpa.EntityManagerHolder";

  private BoundConnections() {}

  /** The data source's own, and those that Hibernate's sessions keep, as under open-in-view. */
  static List<Connection> ofThread(DataSource source) {
    List<Connection> found = new ArrayList<>(1);
    if (TransactionSynchronizationManager.getResource(source) instanceof ConnectionHolder holder
        && holder.getConnectionHandle() != null) {
      found.add(holder.getConnection());
    }
    for (Object resource : TransactionSynchronizationManager.getResourceMap().values()) {
      if (Classes.hierarchy(resource.getClass()).stream()
              .anyMatch(type -> type.getName().equals(ENTITY_MANAGER_HOLDER))
          && ofSession(resource) instanceof Connection connection) {
        found.add(connection);
      }
    }
    return found;
  }

  private static @Nullable Object ofSession(Object holder) {
    try {
      Object logical =
          call(
              holder,
              "getEntityManager",
              "getDelegate",
              "getJdbcCoordinator",
              "getLogicalConnection");
      return call(logical, "isPhysicallyConnected").equals(true)
          ? call(logical, "getPhysicalConnection")
          : null;
    } catch (ReflectiveOperationException anotherProvider) {
      return null;
    }
  }

  private static Object call(Object first, String... getters) throws ReflectiveOperationException {
    Object value = first;
    for (String getter : getters) {
      Method method = value.getClass().getMethod(getter);
      // Hibernate 7 declares one in a class that is not public.
      method.setAccessible(true);
      value = method.invoke(value);
    }
    return value;
  }
}
