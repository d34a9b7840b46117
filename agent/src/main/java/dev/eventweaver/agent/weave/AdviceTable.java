package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.bridge.Bridge;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The agent's end of the bridge: hands each call to its advice, and keeps faults in. */
final class AdviceTable extends Bridge {
  /**
   * The bridge finds a point's bit by a shift, which goes round at 64. So any number of temporary
   * points share the last bit, under the numbers 63, 127, 191 and so on.
   */
  private static final int SHARED = Long.SIZE - 1;

  /** By slot, and copied on each change. */
  private volatile @Nullable Advice[] advices = new Advice[SHARED];

  /** By slot. It never shrinks, since a fault may come after its point has gone. */
  private volatile String[] names = new String[SHARED];

  private final Runnable onHalt;
  private int count;
  private long armedPoints;
  private boolean disconnected;

  AdviceTable(Runnable onHalt) {
    this.onHalt = onHalt;
  }

  synchronized JoinPoint add(String name, Advice advice) {
    Objects.checkIndex(count, SHARED);
    names[count] = name;
    redirect(count, advice);
    return new JoinPoint(this, count++, name);
  }

  synchronized void redirect(int id, Advice advice) {
    @Nullable Advice[] changed = advices.clone();
    changed[slotOf(id)] = advice;
    advices = changed;
  }

  /**
   * Replaces the temporary points and arms them. Code that was woven for the last ones may still
   * call, so the same probes must come in the same order.
   */
  synchronized List<JoinPoint> setTemporary(List<Probe> probes) {
    JoinPoint[] temporary = new JoinPoint[probes.size()];
    @Nullable Advice[] changed = Arrays.copyOf(advices, SHARED + temporary.length);
    names = Arrays.copyOf(names, Math.max(names.length, changed.length));
    for (int i = 0; i < temporary.length; i++) {
      Probe probe = probes.get(i);
      changed[SHARED + i] = probe.advice;
      names[SHARED + i] = probe.toString();
      temporary[i] = new JoinPoint(this, SHARED + i * Long.SIZE, names[SHARED + i]);
    }
    advices = changed;
    arm(SHARED, temporary.length > 0);
    return List.of(temporary);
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
    @Nullable Advice[] all = advices;
    int slot = slotOf(id);
    Advice advice = slot < all.length ? all[slot] : null;
    if (advice == null) {
      return null;
    }
    try {
      return advice.enter(self, first, second);
    } catch (Advice.ForApplication failure) {
      throw failure.release();
    } catch (Throwable fault) {
      Log.fault("in " + names[slot], fault);
      return null;
    }
  }

  private static int slotOf(int id) {
    return id < SHARED ? id : SHARED + id / Long.SIZE;
  }

  @Override
  protected void onHalt() {
    onHalt.run();
  }
}
