package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.outbox.table.Administration;
import dev.eventweaver.agent.outbox.table.RowFilter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Retries or discards the rows that filters choose, a batch at a time. It goes by the order of
 * their ids, so that none gets ahead of an older one of its strand, and leaves out any that came
 * after it counted.
 */
final class BatchedChange {
  private final Deque<ChosenRows> tables = new ArrayDeque<>();
  private final boolean retry;
  private long matched;
  private long leftWaiting;
  private long changed;
  private long lastId;

  /** Counts, and changes nothing yet. */
  BatchedChange(List<ChosenRows> chosen, boolean retry, boolean waitingToo) {
    this.retry = retry;
    for (ChosenRows all : chosen) {
      ChosenRows rows = all.in(waitingToo ? RowFilter.State.IDLE : RowFilter.State.DEAD);
      Administration.Count count = rows.count();
      matched += count.dead() + count.waiting();
      leftWaiting += Math.max(0, all.count().waiting() - count.waiting());
      tables.add(rows.upTo(count.lastId()));
    }
  }

  /** What it is about to do. */
  Message plan() {
    return new Message().with("matched", matched).with("left", leftWaiting);
  }

  /** Changes one batch. False once there is none. */
  boolean step() {
    for (ChosenRows rows = tables.peek();
        rows != null;
        tables.remove(), lastId = 0, rows = tables.peek()) {
      try {
        List<Long> ids = rows.batchAfter(lastId).stream().map(Administration.Brief::id).toList();
        if (!ids.isEmpty()) {
          changed += rows.change(ids, retry);
          lastId = ids.get(ids.size() - 1);
          return true;
        }
      } catch (CommandFailure e) {
        throw new CommandFailure(
            "It stopped after %s of %s rows; run it again for the rest. %s"
                .formatted(changed, matched, e.getMessage()),
            e);
      }
    }
    return false;
  }

  /** What it has done so far. */
  Message result() {
    return new Message().with(retry ? "retried" : "discarded", changed);
  }
}
