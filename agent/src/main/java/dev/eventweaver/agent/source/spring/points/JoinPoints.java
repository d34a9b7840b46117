package dev.eventweaver.agent.source.spring.points;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.BlindSpots;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.JoinPoint;
import dev.eventweaver.agent.weave.Weaver;
import java.util.EnumMap;
import java.util.Map;

/**
 * Arms Spring's join points. Those of contexts and beans are always on; those of deliveries only
 * under {@link Demand}; those of publications also while something else must see them; those of
 * commits only while deliveries are moved.
 */
public final class JoinPoints implements Demand.Switch {
  private final Map<Point, JoinPoint> woven = new EnumMap<>(Point.class);
  private volatile boolean engaged;
  private int watchers;

  JoinPoints(SpringSupport support, Weaver weaver) {
    for (Point point : Point.values()) {
      JoinPoint joinPoint =
          weaver.advise(
              point.className,
              point.method,
              point.descriptor,
              point.callee,
              point.style,
              new Binder(support, point));
      joinPoint.arm(point.part == PointGroup.CONTEXTS || point.part == PointGroup.BEANS);
      woven.put(point, joinPoint);
    }
  }

  @Override
  public synchronized void engage(boolean on) {
    engaged = false;
    arm(on);
    engaged = on;
  }

  /** Not a lambda, which would slow the application's start. */
  final class OfCommits implements Demand.Switch {
    @Override
    public void engage(boolean on) {
      for (Point point : Point.values()) {
        if (point.part.followsCommits()) {
          requireNonNull(woven.get(point)).arm(on);
        }
      }
    }
  }

  void redirect(Point point, Advice advice) {
    requireNonNull(woven.get(point)).redirect(advice);
  }

  /** Whether the points of deliveries are all armed. */
  public boolean isEngaged() {
    return engaged;
  }

  /** Starts or ends one reason to see publications, though not their deliveries, while idle. */
  public synchronized void watchPublications(boolean start) {
    watchers += start ? 1 : -1;
    arm(engaged);
  }

  private void arm(boolean deliveries) {
    for (Map.Entry<Point, JoinPoint> each : woven.entrySet()) {
      Point point = each.getKey();
      if (point == Point.PUBLISH || point == Point.MULTICAST || point == Point.MODULITH_MULTICAST) {
        each.getValue().arm(deliveries || watchers > 0);
      } else if (point.part != PointGroup.CONTEXTS
          && point.part != PointGroup.BEANS
          && !point.part.followsCommits()) {
        each.getValue().arm(deliveries);
      }
    }
  }

  /** Whether the Spring that a loader sees has all of a part's points. If not, says so once. */
  public boolean match(PointGroup part, ClassLoader loader) {
    for (Map.Entry<Point, JoinPoint> each : woven.entrySet()) {
      if (each.getKey().part != part) {
        continue;
      }
      Class<?> type = Classes.find(each.getKey().className, loader);
      if (type == null || each.getValue().isMissingIn(type.getClassLoader())) {
        BlindSpots.report(
            "This version of Spring lacks "
                + each.getValue()
                + " as the agent knows it, so "
                + part.loss
                + ". Spring Framework 5.3 to 7.1 and Modulith 1.4 to 2.1 are supported.");
        return false;
      }
    }
    return true;
  }
}
