package deferred;

import com.zaxxer.hikari.HikariDataSource;
import java.util.function.Consumer;
import org.springframework.beans.factory.config.RuntimeBeanReference;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.event.TransactionalEventListenerFactory;
import org.springframework.transaction.support.TransactionTemplate;

/** A context with a database behind a real pool. */
final class Shop {
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final HikariDataSource pool;
  final JdbcTemplate jdbc;

  Shop(int connections, boolean jpa) {
    this(new HikariDataSource(), connections, jpa);
  }

  Shop(HikariDataSource pool, int connections, boolean jpa) {
    this.pool = pool;
    pool.setJdbcUrl("jdbc:h2:mem:shop;DB_CLOSE_DELAY=-1");
    pool.setMaximumPoolSize(connections);
    jdbc = new JdbcTemplate(pool);
    jdbc.execute("create table if not exists orders(id int primary key)");
    jdbc.execute("create table if not exists mails(id int primary key)");
    context.registerBean(Shop.class, () -> this);
    context.registerBean(TransactionalEventListenerFactory.class);
    if (!jpa) {
      context.registerBean(
          DataSourceTransactionManager.class, () -> new DataSourceTransactionManager(pool));
      return;
    }
    context.registerBean(
        "entities",
        LocalContainerEntityManagerFactoryBean.class,
        () -> {
          var factory = new LocalContainerEntityManagerFactoryBean();
          factory.setDataSource(pool);
          factory.setPackagesToScan("deferred");
          factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
          return factory;
        });
    // By name, as the factory's type is in another package from Boot 3 on.
    context.registerBean(
        "transactions",
        JpaTransactionManager.class,
        () -> new JpaTransactionManager(),
        bean ->
            bean.getPropertyValues()
                .add("entityManagerFactory", new RuntimeBeanReference("entities")));
  }

  Shop with(Class<?>... listeners) {
    context.register(listeners);
    context.refresh();
    return this;
  }

  void publish(Object event) {
    context.publishEvent(event);
  }

  void transaction(Consumer<TransactionStatus> work) {
    transaction(TransactionDefinition.PROPAGATION_REQUIRED, work);
  }

  void transaction(int propagation, Consumer<TransactionStatus> work) {
    TransactionTemplate template =
        new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
    template.setPropagationBehavior(propagation);
    template.executeWithoutResult(work);
  }

  int count(String table) {
    return jdbc.queryForObject("select count(*) from " + table, Integer.class);
  }

  void stop() {
    context.close();
  }
}
