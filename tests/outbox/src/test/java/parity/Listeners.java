package parity;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.springframework.context.event.EventListener;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionTemplate;

/** Listeners as applications have them. Each notes what it did as a row or a mail. */
public class Listeners {
  static final BlockingQueue<String> MAILS = new LinkedBlockingQueue<>();

  private final JdbcTemplate jdbc;
  private final Buyers buyers;
  private final TransactionTemplate own;

  public record Ordered(String name) {}

  Listeners(JdbcTemplate jdbc, Buyers buyers, PlatformTransactionManager manager) {
    this.jdbc = jdbc;
    this.buyers = buyers;
    own = new TransactionTemplate(manager);
    own.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
  }

  @TransactionalEventListener(fallbackExecution = true)
  public void catches(Ordered order) {
    try {
      own.executeWithoutResult(status -> jdbc.update("INSERT INTO public.orders VALUES (1), (1)"));
    } catch (DuplicateKeyException known) {
      MAILS.add(order.name() + " caught");
    }
  }

  @EventListener
  public void retries(Ordered order) {
    for (int attempt = 1; attempt <= 2; attempt++) {
      boolean fails = attempt == 1;
      try {
        own.executeWithoutResult(
            status -> {
              note("public", order.name() + " retried");
              if (fails) {
                throw new IllegalStateException();
              }
            });
      } catch (IllegalStateException again) {
        continue;
      }
      MAILS.add(order.name() + " retried");
    }
  }

  @EventListener
  public void setsATenant(Ordered order) {
    String before = Setups.TENANT.get();
    Setups.TENANT.set("south");
    try {
      own.executeWithoutResult(
          status ->
              note(jdbc.queryForObject("SELECT current_schema()", String.class), order.name()));
    } finally {
      Setups.TENANT.set(before);
    }
    MAILS.add(order.name() + " billed");
  }

  @EventListener
  @Transactional(propagation = Propagation.REQUIRES_NEW, readOnly = true)
  public void usesALazyEntity(Ordered order) {
    MAILS.add(order.name() + " to " + buyers.findById(1).orElseThrow().addresses);
  }

  private void note(String schema, String text) {
    jdbc.update("INSERT INTO public.notes VALUES (?)", schema + ": " + text);
  }
}
