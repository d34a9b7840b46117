package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.outbox.database.PooledDatabase;
import dev.eventweaver.agent.support.jvm.Classes;
import java.util.Comparator;
import javax.sql.DataSource;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.PlatformTransactionManager;

/** Finds the transaction manager of a data source. Loaded only where there is spring-jdbc. */
final class TransactionManagers {
  private static final String JTA = "org.springframework.transaction.jta.JtaTransactionManager";
  private static final String INSTEAD =
      "; use defer=, or outbox-file= to store in an embedded file after each commit";

  private TransactionManagers() {}

  static PooledDatabase databaseOf(
      String bean, DataSource given, ApplicationContext context, NestedTransactions nested)
      throws Refusal {
    DataSource source = resourceOf(given);
    if (routes(source)) {
      throw new Refusal(
          Refusal.Kind.TABLE,
          "the data source "
              + bean
              + " routes to several databases, and a worker would not know where to look"
              + INSTEAD);
    }
    var managers =
        BeanFactoryUtils.beansOfTypeIncludingAncestors(context, PlatformTransactionManager.class)
            .values();
    if (managers.stream()
        .flatMap(manager -> Classes.hierarchy(manager.getClass()).stream())
        .anyMatch(type -> type.getName().equals(JTA))) {
      throw new Refusal(
          Refusal.Kind.TRANSACTION,
          "the application uses JTA, which the outbox cannot join" + INSTEAD);
    }
    // JDBC can join a transaction of JPA's, but not the other way round.
    PlatformTransactionManager manager =
        managers.stream()
            .filter(each -> manages(each, source))
            .min(Comparator.comparing(each -> each instanceof DataSourceTransactionManager))
            .orElseGet(() -> new DataSourceTransactionManager(source));
    return new SpringDatabase(bean, source, manager, new TransactionDeclarations(context), nested);
  }

  /** The object under which Spring binds a transaction's connection. */
  private static DataSource resourceOf(DataSource source) {
    return source instanceof TransactionAwareDataSourceProxy proxy
            && proxy.getTargetDataSource() != null
        ? proxy.getTargetDataSource()
        : source;
  }

  static Object innermost(DataSource source) {
    return source instanceof DelegatingDataSource proxy && proxy.getTargetDataSource() != null
        ? innermost(proxy.getTargetDataSource())
        : source;
  }

  private static boolean routes(DataSource source) {
    return innermost(source) instanceof AbstractRoutingDataSource;
  }

  /** JDBC's, JPA's and Hibernate's managers have this method, but no interface for it. */
  static boolean manages(Object manager, DataSource source) {
    try {
      return manager.getClass().getMethod("getDataSource").invoke(manager) instanceof DataSource own
          && resourceOf(own) == source;
    } catch (ReflectiveOperationException anotherKind) {
      return false;
    }
  }
}
