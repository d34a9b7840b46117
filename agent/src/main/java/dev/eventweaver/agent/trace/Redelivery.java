package dev.eventweaver.agent.trace;

import org.jspecify.annotations.Nullable;

/**
 * One attempt to deliver a row of the outbox.
 *
 * @param attempt counts from 1
 * @param origin what {@link OutboxLinks#describe} gave for its publication, perhaps in another JVM
 * @param queuedNanos how long the row has been due
 */
public record Redelivery(
    Span.Mode mode, long row, int attempt, @Nullable String origin, long queuedNanos) {}
