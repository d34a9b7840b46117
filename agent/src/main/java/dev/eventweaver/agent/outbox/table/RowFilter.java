package dev.eventweaver.agent.outbox.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which rows an operator means.
 *
 * @param listeners their names; null for all
 * @param createdBy the latest time of storing, by the database's clock
 * @param lastId the highest id
 */
public record RowFilter(
    @Nullable List<String> listeners, State state, long createdBy, long lastId) {
  public static final RowFilter ALL =
      new RowFilter(null, State.ANY, Long.MAX_VALUE, Long.MAX_VALUE);

  /** What is asked of a row's attempts. */
  public enum State {
    ANY,
    DEAD,
    /** Dead or waiting, but not being delivered. */
    IDLE
  }

  public RowFilter in(State other) {
    return new RowFilter(listeners, other, createdBy, lastId);
  }

  public RowFilter upTo(long id) {
    return new RowFilter(listeners, state, createdBy, id);
  }

  /** A condition, whose parameters are the {@link #values}. */
  String condition(Dialect dialect) {
    String ofState =
        switch (state) {
          case ANY -> "";
          case DEAD -> " AND due IS NULL";
          case IDLE ->
              " AND (due IS NULL OR due <= %s OR failure IS NULL OR failure <> '%s')"
                  .formatted(dialect.now(), Row.UNFINISHED);
        };
    String ofListener =
        listeners == null
            ? ""
            : listeners.isEmpty()
                ? " AND 1 = 0"
                : " AND listener IN (?" + ", ?".repeat(listeners.size() - 1) + ")";
    return "id <= " + lastId + " AND created <= " + createdBy + ofState + ofListener;
  }

  Object[] values() {
    return listeners == null ? new Object[0] : listeners.toArray();
  }
}
