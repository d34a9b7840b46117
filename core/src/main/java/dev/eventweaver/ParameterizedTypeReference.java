package dev.eventweaver;

import java.lang.reflect.Type;

/**
 * Captures a generic type: {@code new ParameterizedTypeReference<List<String>>() {}}.
 *
 * @param <T> the type
 */
public abstract class ParameterizedTypeReference<T> {
  /** For an anonymous subclass. */
  protected ParameterizedTypeReference() {}

  /** The captured type. */
  public Type getType() {
    return ResolvableType.forClass(getClass())
        .as(ParameterizedTypeReference.class)
        .getGeneric(0)
        .getType();
  }
}
