package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.bridge.Bridge;
import org.jspecify.annotations.Nullable;

/** The agent's end of the bridge: hands each call to its advice, and keeps faults in. */
final class Switchboard extends Bridge {
  // An entry is written before its point is armed, and woven code reads that first.
  private final JoinPoint[] points = new JoinPoint[Long.SIZE];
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

  synchronized void arm(JoinPoint point, boolean on) {
    armedPoints = on ? armedPoints | (1L << point.id) : armedPoints & ~(1L << point.id);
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
    JoinPoint point = points[id];
    try {
      return point.advice.enter(self, first, second);
    } catch (Advice.ForApplication failure) {
      throw failure.<RuntimeException>release();
    } catch (Throwable fault) {
      Log.fault("in " + point, fault);
      return null;
    }
  }

  @Override
  protected void onHalt() {
    onHalt.run();
  }
}
