package queries;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.io.IOException;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.datasource.unpooled.UnpooledDataSource;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.SqlSessionFactoryBuilder;
import org.apache.ibatis.transaction.jdbc.JdbcTransactionFactory;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.postgresql.PGConnection;

/**
 * Listeners that use their publisher's connection, by JDBC, MyBatis and jOOQ. Its argument is the
 * URL.
 */
public final class Queries {
  record InTransaction() {}

  record AfterWrite() {}

  record AfterSet() {}

  record BegunByText() {}

  record OnPostgres() {}

  public interface Mapper {
    @Insert("insert into noted values (#{id})")
    void note(int id);

    @Select("select count(*) from orders where lower('A') <> 'b'")
    int count();
  }

  private final String url;
  private final Connection connection;
  private final boolean postgres;
  private final Mapper mapper;
  private final DSLContext jooq;

  private Queries(String url) throws SQLException {
    this.url = url;
    postgres = url.contains("postgresql");
    connection = DriverManager.getConnection(url);
    Configuration configuration =
        new Configuration(
            new Environment("test", new JdbcTransactionFactory(), new UnpooledDataSource()));
    configuration.addMapper(Mapper.class);
    mapper =
        new SqlSessionFactoryBuilder()
            .build(configuration)
            .openSession(connection)
            .getMapper(Mapper.class);
    jooq = DSL.using(connection);
  }

  private static void run(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  public static void main(String[] arguments) throws SQLException {
    new Queries(arguments[0]).publish();
  }

  private void publish() throws SQLException {
    run(connection, "begin");
    Events.publishEvent(new BegunByText());
    run(connection, "rollback");
    connection.setAutoCommit(false);
    Events.publishEvent(new InTransaction());
    if (postgres) {
      Events.publishEvent(new OnPostgres());
    }
    connection.rollback();
    mapper.note(1);
    Events.publishEvent(new AfterWrite());
    run(connection, postgres ? "set local app.tenant = 'acme'" : "set @tenant = 'acme'");
    Events.publishEvent(new AfterSet());
    connection.close();
  }

  @EventListener
  void myBatisRead(InTransaction event) {
    mapper.count();
  }

  @EventListener
  void myBatisWrite(InTransaction event) {
    mapper.note(2);
  }

  @EventListener
  void jooqRead(InTransaction event) {
    jooq.selectCount().from(DSL.name("orders")).fetch();
  }

  @EventListener
  void jooqLock(InTransaction event) {
    jooq.select().from(DSL.name("orders")).forUpdate().fetch();
  }

  @EventListener
  void jooqFunction(InTransaction event) {
    jooq.select(DSL.function(DSL.name("lower"), String.class, DSL.val("A")))
        .from(DSL.name("orders"))
        .fetch();
  }

  @EventListener
  void sessionValue(InTransaction event) throws SQLException {
    run(
        connection,
        postgres ? "select current_setting('app.tenant', true)" : "select last_insert_id()");
  }

  @EventListener
  void ownConnection(InTransaction event) throws SQLException {
    try (Connection own = DriverManager.getConnection(url)) {
      own.setAutoCommit(false);
      run(own, "insert into booked (id) values (1)");
      run(own, postgres ? "select lastval()" : "select last_insert_id()");
      own.commit();
    }
  }

  @EventListener
  void copies(OnPostgres event) throws SQLException, IOException {
    ((PGConnection) connection)
        .getCopyAPI()
        .copyIn("copy noted from stdin", new StringReader("3\n"));
  }

  @EventListener
  void unwraps(OnPostgres event) throws SQLException {
    connection.unwrap(PGConnection.class);
  }

  @EventListener
  void commits(AfterWrite event) throws SQLException {
    run(connection, "commit");
  }

  @EventListener
  void readsInSession(AfterSet event) throws SQLException {
    run(connection, "select * from orders");
  }

  @EventListener
  void writesAfterBegin(BegunByText event) throws SQLException {
    run(connection, "insert into noted values (4)");
  }
}
