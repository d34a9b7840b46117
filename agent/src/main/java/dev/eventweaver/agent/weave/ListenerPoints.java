package dev.eventweaver.agent.weave;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.PerThread;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The join points that go into listener classes: in every constructor, and in {@code close()}. */
final class ListenerPoints {
  final Weaver.Observer observer;
  final MethodPoint close;

  private final PerThread<Boolean> delegating = new PerThread<>();
  private final JoinPoint raiseFlag;
  private final JoinPoint takeFlag;
  private final JoinPoint forCore;
  private final JoinPoint forSpring;

  ListenerPoints(AdviceTable table, Weaver.Observer observer) {
    this.observer = observer;
    raiseFlag = armed(table, "a constructor chain", (self, first, second) -> delegating.swap(true));
    takeFlag = armed(table, "a constructor chain", (self, first, second) -> delegating.swap(null));
    forCore = armed(table, "a listener's constructor", outermost(observer::constructedForCore));
    forSpring = armed(table, "a listener's constructor", outermost(observer::constructedForSpring));
    Advice closing =
        (self, first, second) -> {
          observer.closing(requireNonNull(self));
          return null;
        };
    close =
        new MethodPoint(
            "close", "()V", JoinPoint.Style.BEFORE, armed(table, "a listener's close()", closing));
  }

  /** Null for a class that is nobody's listener. */
  ConstructorAdvice.@Nullable Points constructors(boolean core, boolean spring) {
    if (!core && !spring) {
      return null;
    }
    return new ConstructorAdvice.Points(
        raiseFlag,
        takeFlag,
        core && spring ? List.of(forCore, forSpring) : List.of(core ? forCore : forSpring));
  }

  private static Advice outermost(Consumer<Object> report) {
    return (self, constructorsClass, delegated) -> {
      if (delegated == null && self != null && self.getClass() == constructorsClass) {
        report.accept(self);
      }
      return null;
    };
  }

  private static JoinPoint armed(AdviceTable table, String name, Advice advice) {
    JoinPoint point = table.add(name, advice);
    point.arm(true);
    return point;
  }
}
