package dev.eventweaver.agent.weave;

import org.jspecify.annotations.Nullable;

/**
 * A join point at the method with this name and descriptor.
 *
 * @param callee if set, the point is not at the method's start, but at each call that it makes of
 *     this one
 */
record MethodPoint(
    String name,
    String descriptor,
    JoinPoint.Style style,
    JoinPoint point,
    @Nullable String callee) {
  MethodPoint(String name, String descriptor, JoinPoint.Style style, JoinPoint point) {
    this(name, descriptor, style, point, null);
  }
}
