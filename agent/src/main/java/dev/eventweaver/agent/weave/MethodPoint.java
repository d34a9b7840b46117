package dev.eventweaver.agent.weave;

/** A join point at the method with this name and descriptor. */
record MethodPoint(String name, String descriptor, JoinPoint.Style style, JoinPoint point) {}
