package plain;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.Order;
import dev.eventweaver.TransactionScope;
import dev.eventweaver.TransactionalEventListener;
import java.math.BigDecimal;
import java.net.URL;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Listeners against core and bare JDBC: each kind of hazard, beside what looks like it. */
@SuppressWarnings({
  "ArrayRecordComponent",
  "JavaUtilDate",
  "LockNotBeforeTry",
  "DoNotCallSuggester"
})
final class Cases {
  private static final String URL = "jdbc:h2:mem:cases";
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static final ThreadLocal<String> SET_LONG_AGO = new ThreadLocal<>();
  private static final ThreadLocal<String> ANSWER = new ThreadLocal<>();
  private static final ThreadLocal<String> OWN = new ThreadLocal<>();
  private static final ThreadLocal<Map<String, String>> HOLDER =
      ThreadLocal.withInitial(HashMap::new);
  private static final ThreadLocal<StringBuilder> BUFFER =
      ThreadLocal.withInitial(StringBuilder::new);
  private static final ThreadLocal<char[]> LAZY_BUFFER = new ThreadLocal<>();

  record InTransaction() {}

  record Nested() {}

  record Committed() {}

  record ToCommit() {}

  record InContext() {}

  record Failing() {}

  record Handled() {}

  record Lines(List<String> lines) {}

  record Stamped(Date date, int[] numbers) {}

  record Huge(Object[] parts) {}

  record Overloaded() {}

  static final class Reused {
    int number;
  }

  /** It is cyclic, fills caches as it is read, and must never be asked anything by the agent. */
  static final class Cached {
    final Map<String, Cached> neighbours = new HashMap<>(Map.of("self", this));
    final BigDecimal price = new BigDecimal("1.50").add(BigDecimal.ONE);
    final Date date = new Date(0);
    private int hash;
    private boolean askedFor;

    @Override
    public int hashCode() {
      if (hash == 0) {
        hash = 42;
      }
      return hash;
    }

    @Override
    public boolean equals(Object other) {
      askedFor = true;
      return other == this;
    }

    @Override
    public String toString() {
      throw new AssertionError("toString was called");
    }
  }

  static final class Sourced extends ApplicationEvent {
    Sourced(Object source) {
      super(source);
    }
  }

  private final Connection connection = DriverManager.getConnection(URL);
  private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
  private final Reused reused = new Reused();
  private final PreparedStatement preparedLongAgo;
  private int rounds;

  Cases() throws SQLException {
    execute(connection, "create table stock (quantity int); insert into stock values (0)");
    execute(connection, "create table audit (what int)");
    execute(connection, "create alias restock for 'java.lang.Math.random'");
    preparedLongAgo = connection.prepareStatement("update stock set quantity = quantity + 1");
    connection.setAutoCommit(false);
    SET_LONG_AGO.set("before any check");
  }

  private static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static void work() {
    for (long end = System.nanoTime() + 6_000_000; System.nanoTime() - end < 0; ) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  private static char[] lazyBuffer() {
    if (LAZY_BUFFER.get() == null) {
      LAZY_BUFFER.set(new char[16]);
    }
    return LAZY_BUFFER.get();
  }

  /** Publishes one of each event, and says what became of them. */
  String round() throws SQLException {
    try (var scope = TransactionScope.begin(connection::commit, connection::rollback)) {
      Events.publishEvent(new InTransaction());
      scope.commit();
    }
    preparedLongAgo.executeUpdate();
    Events.publishEvent(new ToCommit());

    TENANT.set("acme");
    HOLDER.get().put("user", "ann");
    BUFFER.get().append('p');
    lazyBuffer()[0] = 'p';
    lock.readLock().lock();
    Events.publishEvent(new InContext());
    lock.readLock().unlock();
    String answer = ANSWER.get();
    ANSWER.remove();
    TENANT.remove();
    HOLDER.get().clear();

    Lines lines = new Lines(new ArrayList<>(List.of("hunter2")));
    Events.publishEvent(lines);
    Events.publishEvent(new Stamped(new Date(0), new int[1]));
    Events.publishEvent(reused);
    reused.number++;
    Cached cached = new Cached();
    Events.publishEvent(cached);
    Events.publishEvent(new Sourced(this));
    rounds++;
    Events.publishEvent(new Huge(new Object[2_000_000]));
    Events.publishEvent(new Overloaded());
    return String.join(" ", answer, "" + lines.lines().size(), "" + cached.askedFor, fail());
  }

  private String fail() {
    Events.multicaster().setErrorHandler(failure -> {});
    Events.publishEvent(new Handled());
    Events.multicaster().setErrorHandler(null);
    try {
      Events.publishEvent(new Failing());
      return "passed";
    } catch (IllegalStateException veto) {
      return "vetoed";
    }
  }

  @EventListener
  void slow(InTransaction event) {
    work();
  }

  @EventListener
  void writes(InTransaction event) throws SQLException {
    work();
    preparedLongAgo.executeUpdate();
  }

  @EventListener
  void reads(InTransaction event) throws SQLException {
    execute(connection, "select * from stock");
  }

  @EventListener
  void ownTransaction(InTransaction event) throws SQLException {
    try (Connection own = DriverManager.getConnection(URL);
        var scope = TransactionScope.begin(own::commit, own::rollback)) {
      own.setAutoCommit(false);
      execute(own, "insert into audit values (1)");
      Events.publishEvent(new Nested());
      Events.publishEvent(new Committed());
      scope.commit();
    }
  }

  @EventListener
  void autoCommit(InTransaction event) throws SQLException {
    try (Connection own = DriverManager.getConnection(URL)) {
      execute(own, "insert into audit values (2)");
    }
  }

  @EventListener
  void procedure(InTransaction event) throws SQLException {
    execute(connection, "call restock()");
  }

  @EventListener
  void enrols(InTransaction event) {
    Events.publishEvent(new Committed());
  }

  @TransactionalEventListener
  void afterCommit(Committed event) {}

  @EventListener
  void nested(Nested event) {}

  @EventListener
  void commits(ToCommit event) throws SQLException {
    connection.commit();
  }

  @EventListener
  void tenant(InContext event) {
    work();
    Plain.use(TENANT.get());
  }

  @EventListener
  void causesTenant(InContext event) {
    Events.publishEvent(1L);
  }

  @EventListener
  void innerTenant(Long event) {
    Plain.use(TENANT.get());
  }

  @EventListener
  void setLongAgo(InContext event) {
    Plain.use(SET_LONG_AGO.get());
  }

  @EventListener
  void holder(InContext event) {
    work();
    Plain.use(HOLDER.get().get("user"));
  }

  @EventListener
  void answers(InContext event) {
    ANSWER.set("answered");
  }

  @EventListener
  void scratch(InContext event) {
    BUFFER.get().setLength(0);
    lazyBuffer()[0] = 'l';
    lock.readLock().lock();
    lock.readLock().unlock();
    OWN.set("own");
    Plain.use(OWN.get());
    OWN.remove();
  }

  @EventListener
  @Order(1)
  void beforeChange(Lines event) {}

  @EventListener
  @Order(2)
  void changesList(Lines event) {
    event.lines().add("more");
  }

  @EventListener
  @Order(3)
  void afterChange(Lines event) {}

  @EventListener
  void changesDate(Stamped event) {
    event.date().setTime(1);
  }

  @EventListener
  void changesArray(Stamped event) {
    event.numbers()[0]++;
  }

  @EventListener
  void publisherChanges(Reused event) {}

  @EventListener
  void fillsCaches(Cached event) {
    Plain.use(event.hashCode() + event.price.toString() + event.date + event.neighbours.keySet());
  }

  @EventListener
  void ignoresSource(Sourced event) {}

  @EventListener
  void readsSource(Sourced event) {
    Plain.use(((Cases) event.getSource()).rounds);
  }

  @EventListener
  void huge(Huge event) {}

  @EventListener
  void vetoes(Failing event) {
    throw new IllegalStateException("no, because of hunter2");
  }

  @EventListener
  void handled(Handled event) {
    throw new IllegalStateException("swallowed");
  }

  @EventListener
  void overloaded(Overloaded event) {
    work();
  }

  @EventListener
  void overloaded(Character never) {}
}
