package dev.eventweaver;

/** An {@link Ordered} listener that runs before all that are not of this type. */
public interface PriorityOrdered extends Ordered {}
