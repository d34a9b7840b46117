package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Entry.Turn;

/** How a listener's deliveries came to their turn: where they ran, and what they waited for. */
public final class DeliveryModes {
  private final Times held = new Times();
  private final Times queued = new Times();
  private double blocked;
  private long inline;
  private long byRule;
  private long retried;
  private long dead;
  private long latestStart = Long.MIN_VALUE;
  private Mode latest = Mode.SYNC;

  /** The durable deliveries that another run or instance had stored. */
  long inherited;

  void add(Step step) {
    Turn turn = step.turn();
    if (step.start() >= latestStart) {
      latestStart = step.start();
      latest = turn.mode();
    }
    if (turn.mode() == Mode.SYNC) {
      inline += step.weight();
    } else if (turn.mode().isByRule()) {
      byRule += step.weight();
      queued.add(turn.queued(), step.weight());
    }
    if (turn.held() > 0) {
      held.add(turn.held(), step.weight());
    }
    blocked += (double) turn.waited() * (double) step.weight();
    retried += turn.attempt() > 1 ? step.weight() : 0;
    dead += turn.dead() ? step.weight() : 0;
  }

  /** The waits for a publisher's transaction to end, of the deliveries that had one. */
  public Times held() {
    return held;
  }

  /** The waits for a worker, of the deliveries that a rule moved. */
  public Times queued() {
    return queued;
  }

  /** How long publishers waited to hand deliveries over. */
  public long blocked() {
    return (long) blocked;
  }

  /** The number of runs that nothing had moved. */
  public long inline() {
    return inline;
  }

  public long byRule() {
    return byRule;
  }

  /** The number of durable runs that were not a first attempt. */
  public long retried() {
    return retried;
  }

  /** The number of durable deliveries that became dead letters. */
  public long dead() {
    return dead;
  }

  public long inherited() {
    return inherited;
  }

  /** The mode of the run that began last, as a rule may come or go during a trace. */
  public Mode latest() {
    return latest;
  }
}
