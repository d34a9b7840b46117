package dev.eventweaver;

import org.jspecify.annotations.Nullable;

/** An event or payload that knows the type arguments that its class has lost. */
public interface ResolvableTypeProvider {
  /** This object's full type, or null for just its class. */
  @Nullable ResolvableType getResolvableType();
}
