package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.bridge.Bridge;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The agent's end of the bridge: hands each call to its advice, and keeps faults in. */
final class Switchboard extends Bridge {
  /**
   * The bridge finds a point's bit by a shift, which goes round at 64. So any number of temporary
   * points share the last bit, under the numbers 63, 127, 191 and so on.
   */
  private static final int SHARED = Long.SIZE - 1;

  // An entry is written before its point is armed, and woven code reads that first.
  private final JoinPoint[] points = new JoinPoint[SHARED];
  private volatile JoinPoint[] temporary = {};
  private final Runnable onHalt;
  private int count;
  private long armedPoints;
  private boolean disconnected;

  Switchboard(Runnable onHalt) {
    this.onHalt = onHalt;
  }

  synchronized JoinPoint add(String name, Advice advice) {
    JoinPoint point = new JoinPoint(this, count, name, advice);
    points[count++] = point;
    return point;
  }

  /**
   * Replaces the temporary points and arms them. Code that was woven for the last ones may still
   * call, so the same probes must come in the same order.
   */
  synchronized List<JoinPoint> lend(List<Probe> probes) {
    JoinPoint[] lent = new JoinPoint[probes.size()];
    for (int i = 0; i < lent.length; i++) {
      Probe probe = probes.get(i);
      lent[i] = new JoinPoint(this, SHARED + i * Long.SIZE, probe.toString(), probe.advice);
    }
    temporary = lent;
    arm(SHARED, lent.length > 0);
    return List.of(lent);
  }

  synchronized void arm(int id, boolean on) {
    armedPoints = on ? armedPoints | (1L << id) : armedPoints & ~(1L << id);
    // After a detach, the bridge may already belong to the next agent.
    if (!disconnected) {
      Bridge.arm(armedPoints);
    }
  }

  synchronized void disconnect() {
    disconnected = true;
    Bridge.arm(0);
    Bridge.connect(null);
  }

  @Override
  protected @Nullable Object onEnter(
      int id, @Nullable Object self, @Nullable Object first, @Nullable Object second) {
    JoinPoint point = id < SHARED ? points[id] : lent(id / Long.SIZE);
    if (point == null) {
      return null;
    }
    try {
      return point.advice.enter(self, first, second);
    } catch (Advice.ForApplication failure) {
      throw failure.release();
    } catch (Throwable fault) {
      Log.fault("in " + point, fault);
      return null;
    }
  }

  private @Nullable JoinPoint lent(int index) {
    JoinPoint[] lent = temporary;
    return index < lent.length ? lent[index] : null;
  }

  @Override
  protected void onHalt() {
    onHalt.run();
  }
}
