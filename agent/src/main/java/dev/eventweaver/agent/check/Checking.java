package dev.eventweaver.agent.check;

import dev.eventweaver.agent.check.evidence.CheckEvidence;
import dev.eventweaver.agent.check.evidence.CheckFinding;
import dev.eventweaver.agent.check.evidence.ObservedHazard;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The option {@code check=}, and the evidence that the command of that name gathers. Checks that
 * overlap share one run, which lasts until the last of them ends.
 */
public final class Checking implements Feature {
  private final Engine engine;

  // All guarded by this.
  private @Nullable CheckRun run;
  private @Nullable CheckEvidence allEvidence;
  private @Nullable Check byOption;
  private int checks;
  private boolean stopped;

  /** One party's interest in the evidence. */
  public final class Check implements AutoCloseable {
    private final CheckRun shared;

    private Check(CheckRun shared) {
      this.shared = shared;
    }

    /** For how long the evidence has been gathered, in nanoseconds. */
    public long elapsed() {
      return shared.elapsed();
    }

    public long deliveries() {
      return shared.observer().examined();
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
    if (run == null) {
      if (allEvidence == null) {
        engine.tracer().sinks().beforeFileEnds(this::record);
      }
      allEvidence = new CheckEvidence(allEvidence);
      run = new CheckRun(engine, allEvidence);
    }
    if (framework) {
      run.observer().includeFramework();
    }
    checks++;
    return new Check(run);
  }

  private synchronized void leave() {
    CheckRun last = run;
    if (--checks == 0 && last != null) {
      try {
        end(last);
      } finally {
        last.restore();
      }
    }
  }

  private void end(CheckRun last) {
    try {
      record();
    } finally {
      run = null;
      last.end();
    }
  }

  /** The last record of a listener wins, so a command that did not see one says nothing of it. */
  private synchronized void record() {
    List<CheckFinding> all = run == null ? List.of() : run.findings();
    for (CheckFinding finding : all) {
      if (!finding.listener().framework()
          && (byOption != null || finding.ran() > 0 || !finding.faults().isEmpty())) {
        engine.tracer().sinks().record("check", finding.fields(all));
      }
    }
  }

  /** The hazards that any check has seen in a listener, and that {@code carry=} has not mended. */
  public synchronized List<ObservedHazard> hazardsOf(ListenerInfo listener) {
    if (run != null) {
      run.sweep();
    }
    return allEvidence == null
        ? List.of()
        : CheckFinding.uncarried(allEvidence.everSeen(listener), engine.options().all(Key.CARRY));
  }

  /** What the latest check could not find out about a listener, and what it wants known. */
  public synchronized List<String> doubtsOf(ListenerInfo listener, boolean beforeCommit) {
    return allEvidence == null ? List.of() : allEvidence.of(listener).doubts(beforeCommit);
  }

  @Override
  public synchronized void stop() {
    stopped = true;
    if (run != null) {
      end(run);
    }
  }
}
