package dev.eventweaver.agent.source.spring.points;

import dev.eventweaver.agent.weave.Advice;
import org.jspecify.annotations.Nullable;

/** The advice for one join point in one copy of Spring. Unless extended, it leaves that alone. */
public class Binding implements Advice {
  private final Class<?> woven;

  public Binding(Class<?> woven) {
    this.woven = woven;
  }

  /** A static method has its class for a receiver. */
  final boolean serves(Object self) {
    return woven.isInstance(self) || self == woven;
  }

  @Override
  public @Nullable Object enter(
      @Nullable Object self, @Nullable Object first, @Nullable Object second) {
    return null;
  }
}
