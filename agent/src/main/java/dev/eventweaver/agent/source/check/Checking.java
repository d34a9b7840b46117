package dev.eventweaver.agent.source.check;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.source.check.evidence.CheckFinding;
import dev.eventweaver.agent.source.check.evidence.Ledger;
import dev.eventweaver.agent.source.check.evidence.Sighting;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The option {@code check=}, and the evidence that the command of that name gathers. Checks that
 * overlap share one inquiry, which lasts until the last of them ends.
 */
public final class Checking implements Feature {
  private final Engine engine;

  // All guarded by this.
  private @Nullable Inquiry inquiry;
  private @Nullable Ledger ledger;
  private @Nullable Check byOption;
  private int checks;
  private boolean stopped;

  /** One party's interest in the evidence. */
  public final class Check implements AutoCloseable {
    private final Inquiry shared;

    private Check(Inquiry shared) {
      this.shared = shared;
    }

    /** For how long the evidence has been gathered, in nanoseconds. */
    public long elapsed() {
      return shared.elapsed();
    }

    public long deliveries() {
      return shared.onlooker().examined();
    }

    public List<CheckFinding> findings() {
      return shared.findings();
    }

    @Override
    public void close() {
      leave();
    }
  }

  public Checking(Engine engine) {
    this.engine = engine;
  }

  @Override
  public void configure(Options added) {}

  @Override
  public synchronized void start() {
    boolean wanted = engine.options().flag(Key.CHECK);
    if (wanted && byOption == null) {
      byOption = open(false);
    } else if (!wanted && byOption != null) {
      byOption.close();
      byOption = null;
    }
  }

  /**
   * Starts to gather evidence, or joins in.
   *
   * @return null if the agent is stopping
   */
  public synchronized @Nullable Check open(boolean framework) {
    if (stopped) {
      return null;
    }
    if (inquiry == null) {
      if (ledger == null) {
        engine.tracer().sinks().beforeFileEnds(this::record);
      }
      ledger = new Ledger(ledger);
      inquiry = new Inquiry(engine, ledger);
    }
    if (framework) {
      inquiry.onlooker().includeFramework();
    }
    checks++;
    return new Check(inquiry);
  }

  private synchronized void leave() {
    Inquiry last = inquiry;
    if (--checks == 0 && last != null) {
      try {
        end(last);
      } finally {
        last.restore();
      }
    }
  }

  private void end(Inquiry last) {
    try {
      record();
    } finally {
      inquiry = null;
      last.end();
    }
  }

  /** The last record of a listener wins, so a command that did not see one says nothing of it. */
  private synchronized void record() {
    List<CheckFinding> all = inquiry == null ? List.of() : inquiry.findings();
    for (CheckFinding finding : all) {
      if (!finding.listener().framework() && (byOption != null || finding.deliveries() > 0)) {
        engine.tracer().sinks().record("check", finding.fields(all));
      }
    }
  }

  /** The hazards that any check has seen in a listener, and that {@code carry=} has not mended. */
  public synchronized List<Sighting> hazardsOf(ListenerInfo listener) {
    if (inquiry != null) {
      inquiry.sweep();
    }
    return ledger == null
        ? List.of()
        : CheckFinding.uncarried(ledger.everSeen(listener), engine.options().all(Key.CARRY));
  }

  /** What the latest check could not find out about a listener, and what it wants known. */
  public synchronized List<String> doubtsOf(ListenerInfo listener, boolean beforeCommit) {
    return ledger == null ? List.of() : ledger.of(listener).doubts(beforeCommit);
  }

  @Override
  public synchronized void stop() {
    stopped = true;
    if (inquiry != null) {
      end(inquiry);
    }
  }
}
