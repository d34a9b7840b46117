package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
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

  private static final LibraryAccess ACCESS = new LibraryAccess();

  private BoundConnections() {}

  /** The data source's own, and those that Hibernate's sessions keep, as under open-in-view. */
  static List<Connection> ofThread(DataSource source) {
    List<Connection> found = new ArrayList<>(1);
    if (TransactionSynchronizationManager.getResource(source) instanceof ConnectionHolder holder
        && holder.getConnectionHandle() != null) {
      found.add(holder.getConnection());
    }
    for (Object resource : TransactionSynchronizationManager.getResourceMap().values()) {
      if (ACCESS.is(resource, ENTITY_MANAGER_HOLDER)
          && ofSession(resource) instanceof Connection connection) {
        found.add(connection);
      }
    }
    return found;
  }

  private static @Nullable Object ofSession(Object holder) {
    try {
      Object logical =
          ACCESS.get(
              holder,
              "getEntityManager",
              "getDelegate",
              "getJdbcCoordinator",
              "getLogicalConnection");
      return ACCESS.get(logical, "isPhysicallyConnected").equals(true)
          ? ACCESS.get(logical, "getPhysicalConnection")
          : null;
    } catch (ReflectiveOperationException anotherProvider) {
      return null;
    }
  }
}
